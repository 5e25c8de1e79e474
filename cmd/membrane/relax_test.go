package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestRelaxRefusesBadInput(t *testing.T) {
	for flags, cause := range map[string]string{
		"--k 0":                           "K must be positive",
		"--k 0.02,-1":                     "K must be positive",
		"--k nan":                         "--k",
		"--v inf":                         "--v",
		"--v 0:1:0":                       "--v",
		"--v 1:0:0.1":                     "--v",
		"--dt 0.125":                      "the limit is 0.12495",
		"--dt 0":                          "--dt must be positive",
		"--tol -1":                        "--tol must be positive",
		"--max-steps 0":                   "--max-steps must be positive",
		"--half-width 0.001":              "in units of l",
		"--k 1e-13":                       "PB of memory",
		"--duration 2":                    "--past-critical",
		"--method newton --past-critical": "no fixed point",
	} {
		invoke(t, "relax "+flags).refuses(cause)
	}
}

func TestRelaxKeepsGoodMembersBesideFailedOnes(t *testing.T) {
	o := invoke(t, "relax --k 0.1 --v -0.3,0.95,1.5 --max-steps 2000").exits(3)
	if status := o.column("status"); !slices.Equal(status, []string{"converged", "step-cap", "unbound"}) {
		t.Errorf("statuses %v", status)
	}
	if g := o.column("g"); !strings.HasPrefix(g[0], "0.361") || g[1] != "" || g[2] != "1.5" {
		t.Errorf("g = %q", g)
	}
}

func TestRelaxWarnsOfACoarseLattice(t *testing.T) {
	if o := invoke(t, "relax --k 0.5 --v 0").exits(0); !strings.Contains(o.stderr, "too large to resolve") {
		t.Errorf("stderr %q", o.stderr)
	}
}

func TestRelaxWritesProfilesAndPlots(t *testing.T) {
	out := filepath.Join(t.TempDir(), "run")
	o := invoke(t, "relax --k 0.1 --v -0.5,0 --out", out).exits(0)
	y, _ := readArray(t, out, o.column("y_file")[0])
	theta, _ := readArray(t, out, o.column("theta_file")[0])
	if sites := int(o.floats("sites")[0]); len(theta) != sites || len(y) != sites || !slices.IsSorted(theta) {
		t.Fatalf("θ has %d and y %d of %d sites, or θ does not rise", len(theta), len(y), sites)
	}
	if wall, _ := slices.BinarySearch(theta, math.Pi/4); !(math.Abs(y[wall]-0.05-o.floats("separation")[0]/2) <= 0.05) {
		t.Errorf("θ passes π/4 just before y = %v, not at half the separation", y[wall])
	}
	for name, magic := range map[string]string{
		"theta_k0.1_v-0.5.npy": "NUMPY", "phi_k0.1_v-0.5.npy": "NUMPY", "c_k0.1_v-0.5.npy": "NUMPY",
		"tension.png": "PNG", "tension.pdf": "PDF", "profiles.png": "PNG", "profiles.pdf": "PDF",
	} {
		if text, err := os.ReadFile(filepath.Join(out, name)); err != nil || !strings.HasPrefix(string(text[1:]), magic) {
			t.Errorf("%s is not %s (%v)", name, magic, err)
		}
	}
}
