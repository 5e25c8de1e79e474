package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestTensionLetsKDecideTheMethod(t *testing.T) {
	out := t.TempDir()
	result := invoke(t, "tension --k 0.08,0,0.5 --v 0,0.6 --error 0.004 --out", out).exits(0)
	for column, want := range map[string]string{
		"k":      "0.08 0.08 0 0 0.5 0.5",
		"method": "population population collocation collocation master master",
		"status": "converged unbound converged converged converged unbound",
	} {
		if got := strings.Join(result.column(column), " "); got != want {
			t.Errorf("%s is %s, want %s", column, got, want)
		}
	}
	if limit := invoke(t, "tension --v 0,0.6").exits(0); !slices.Equal(limit.column("g"), result.column("g")[2:4]) {
		t.Errorf("K = 0 in a list differs from the default:\n%s%s", result.stdout, limit.stdout)
	}
	if v := result.floats("v_b_over_vc"); v[2] != 1 || math.Abs(v[4]-0.47876842) > 1e-6 || result.floats("g")[5] != 0.6 {
		t.Errorf("the light cones are wrong:\n%s", result.stdout)
	}
	for _, name := range []string{"tension.png", "corrections.png"} {
		if _, err := os.Stat(filepath.Join(out, name)); err != nil {
			t.Error(err)
		}
	}
}

func TestTensionGrowsFromTheLimitAndMergesItsShards(t *testing.T) {
	const job = "tension --k 0,0.5 --v 0.1,0.2 --method population --error 0.002 --no-plots"
	dir := t.TempDir()
	whole := invoke(t, job).exits(0).stdout
	shards := []string{filepath.Join(dir, "0"), filepath.Join(dir, "1")}
	invoke(t, job+" --shard 0/2 --out", shards[0]).exits(0)
	invoke(t, job+" --shard 1/2 --out", shards[1]).exits(0)
	if merged := invoke(t, "merge", shards...).exits(0); merged.stdout != whole {
		t.Errorf("merged:\n%swhole:\n%s", merged.stdout, whole)
	}
	invoke(t, "tension --v 0.1 --method collocation --no-plots --out", filepath.Join(dir, "grown")).exits(0)
	invoke(t, "tension --v 0.1 --k 0,1 --no-plots --out", filepath.Join(dir, "grown")).exits(0)
	invoke(t, "tension --v 0.1 --k 0,1 --method population --out", filepath.Join(dir, "grown")).refuses("--method")
}

// Just inside v_B, E = s v + (v_B − v)²/(4D).
func TestTheTiltGivesButterflysSpeedAndDiffusion(t *testing.T) {
	const s, critical, a = math.Ln2 / 2, 8 * math.Sqrt2, 0.475
	front, tension := invoke(t, "butterfly --k 0.5 --error 0.001").exits(0), invoke(t, "tension --k 0.5 --v 0.475").exits(0)
	butterfly := tension.floats("v_b_over_vc")[0]
	for column, got := range map[string]float64{
		"v_over_vc": butterfly,
		"diffusion": (butterfly - a) * critical / (2 * s * (1 - tension.floats("slope")[0])),
	} {
		if want, err := front.floats(column)[0], front.floats(column + "_err")[0]; math.Abs(got-want) > 3*err || err > 0.05*want {
			t.Errorf("%s is %v from the tilt, and %v ± %v from butterfly", column, got, want, err)
		}
	}
}

func TestTensionNamesAMethodThatDoesNotFit(t *testing.T) {
	invoke(t, "tension --method master").refuses("--k above 0")
	invoke(t, "tension --k 0.1 --method shoot").refuses("--k 0")
	invoke(t, "tension --k 0.1 --method master --sampler brickwork").refuses("exact process")
	invoke(t, "tension --k -0.1").refuses("negative")
	invoke(t, "tension --k 0.1 --error 0").refuses("positive")
	if result := invoke(t, "tension --k 0.01 --v 0 --method master").exits(3); result.column("g")[0] != "" || !strings.Contains(result.stderr, "--method population") {
		t.Errorf("%s%s", result.stdout, result.stderr)
	}
}
