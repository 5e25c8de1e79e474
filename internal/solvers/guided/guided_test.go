package guided

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"membrane/cpu"
	"membrane/internal/run/work"
	"membrane/internal/run/work/worktest"
	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/population"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/units"
	"membrane/internal/support/reference"
)

func backend(t testing.TB, threads int) *cpu.Backend {
	b := cpu.New(cpu.Options{Threads: threads})
	t.Cleanup(func() {
		if err := b.Close(); err != nil {
			t.Error(err)
		}
	})
	return b
}

func solve(t testing.TB, job Job, env work.Env) []Result {
	t.Helper()
	results, err := Solve(t.Context(), backend(t, 2), job, env)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func at(k float64, x int, t, target float64) Job {
	return Job{K: []float64{k}, X: []int{x}, Times: []float64{t}, Error: target, Seed: 1}
}

func (j Job) on(sites, cut int) Job {
	j.Sites, j.Cut = sites, cut
	return j
}

// check holds a job's one row to its target, and within three errors of want ± slack.
func check(t *testing.T, job Job, want, slack float64) {
	t.Helper()
	r := solve(t, job, work.Env{})[0]
	if r.Status != work.Converged || r.S2.Err > job.Error || math.Abs(r.S2.Value-want) > 3*r.S2.Err+slack {
		t.Errorf("%+v: got %s %v, want %v", job, r.Status, r.S2, want)
	}
	t.Logf("%+v: %v, %+.1f errors off", job, r.S2, (r.S2.Value-want)/r.S2.Err)
}

func checkDeepPurities(t *testing.T, target float64) {
	for _, row := range reference.Rows(t, "deep_purity") {
		check(t, at(row.Float("k"), row.Int("x"), row.Float("t"), target), row.Float("s2"), row.Float("error"))
	}
}

func TestDeepPurities(t *testing.T) { checkDeepPurities(t, 0.12) }

func TestShortChains(t *testing.T) {
	for _, row := range reference.Rows(t, "purity") {
		sites, cut, x := row.Int("sites"), row.Int("cut"), row.Int("x")
		job := at(row.Float("k"), x, row.Float("t"), 0.01).on(sites, cut)
		check(t, job, -math.Log(row.Float("purity")), 1e-9)
	}
}

// Before the clocks have ticked often, the few replicas that fail do so in clumps.
func checkEarlyTimes(t *testing.T, seeds uint64) {
	job := Job{K: []float64{0.7}, Times: []float64{0.001, 0.01, 0.1}, X: []int{-3, 0}, Error: DefaultError}.on(14, 6)
	want, err := ensemble.Purities(t.Context(), nil, ensemble.PurityJob{
		Sampling: ensemble.Sampling{Sampler: ensemble.Master, Replicas: 1},
		Layout:   region.Layout{Sites: job.Sites, Cut: &job.Cut}, K: job.K, X: job.X, Times: job.Times,
	}, work.Env{})
	if err != nil {
		t.Fatal(err)
	}
	var all, beyond3, worst float64
	for job.Seed = range seeds {
		for i, got := range solve(t, job, work.Env{}) {
			z := math.Abs(got.S2.Value-want[i].S2.Value) / got.S2.Err
			if all, worst = all+1, max(worst, z); z > 3 {
				beyond3++
			}
		}
	}
	if beyond3 > max(1, 0.01*all) || !(worst <= 6) {
		t.Errorf("%.0f of %.0f values are beyond 3σ, and the worst is %.1fσ off", beyond3, all, worst)
	}
}

func TestErrorsAtEarlyTimes(t *testing.T) { checkEarlyTimes(t, 3) }

// lastEntropy is S₂ once every string but the empty one has spread evenly over its parity.
func lastEntropy(sites, cut, x int) float64 {
	empty, kept, all := math.Ldexp(1, -cut), math.Ldexp(1, cut+x-1), math.Ldexp(1, sites-1)
	return units.Entropy*float64(x) - math.Log(empty+(0.5-empty)*(kept-1)/(all-1)+0.5*kept/all)
}

func TestAChainWithEndsSaturates(t *testing.T) {
	check(t, at(0.5, 2, 60, 0.05).on(24, 10), lastEntropy(24, 10, 2), 0)
	check(t, at(0.5, 4, 60, 0.1).on(50, 30), lastEntropy(50, 30, 4), 0)
}

func TestNoNumberWhereTheGuideDoesNotHold(t *testing.T) {
	var notes string
	r := solve(t, at(0.5, 0, 25, 1).on(56, 28), work.Env{OnNote: func(text string) { notes += text }})[0]
	if !r.Status.Failed() || !math.IsNaN(r.S2.Value) || !strings.Contains(notes, string(r.Status)) {
		t.Errorf("got %+v, with the notes %q", r, notes)
	}
	collapsed := population.Sample{Replicas: 512, LnZ: [][]float64{{-30}, {-34}, {-38}}, Crowding: []float64{0.01, 0.01, 0.01}}
	if status, _ := (event{k: 0.2, t: 100}).verdict(collapsed); status != work.Collapsed {
		t.Errorf("a spread of 4 is %s", status)
	}
}

func TestOutsideTheLightCone(t *testing.T) {
	for _, job := range []Job{at(0.2, 0, 0, 0.01), at(0.2, -5, 0, 0.01), at(0.5, 130, 10, 0.01), at(0.5, 1e6, 10, 0.01), at(0.3, 4, 5, 0.01).on(8, 4)} {
		check(t, job, units.Entropy*math.Abs(float64(job.X[0])), 1e-15)
	}
}

func TestResultsDoNotDependOnHowTheyAreRun(t *testing.T) {
	job := Job{K: []float64{0.04}, X: []int{3, 0}, Times: []float64{4}, Error: 0.01, Brickwork: true}
	want := solve(t, job, work.Env{})
	broken := worktest.Broken(t, 8, func(ctx context.Context, env work.Env, stops int) ([]Result, error) {
		return Solve(ctx, backend(t, 1+stops%3), job, env)
	})
	ledger, looser := new(work.MemoryLedger), job
	looser.Error *= 2
	for index := range 2 {
		if share := solve(t, looser, work.Env{Ledger: ledger, Shard: work.Shard{Index: index, Count: 2}}); len(share) != 1 {
			t.Errorf("shard %d has %d rows", index, len(share))
		}
	}
	if grown := solve(t, job, work.Env{Ledger: ledger}); !reflect.DeepEqual(broken, want) || !reflect.DeepEqual(grown, want) {
		t.Errorf("resumed %v, and sharded and grown %v, want %v", broken, grown, want)
	}
}

func TestBadInput(t *testing.T) {
	brickwork := func(j Job) Job {
		j.Brickwork = true
		return j
	}
	for _, job := range []Job{
		{Error: 1}, at(-1, 0, 1, 1), at(math.NaN(), 0, 1, 1), at(1, 0, -1, 1), at(1, 0, 1, 0), at(1, math.MinInt, 1, 1), at(1, 0, 1e9, 1),
		at(1, 0, 1, 1).on(1, 0), at(1, 0, 1, 1).on(8, 9), at(1, -5, 1, 1).on(8, 4), brickwork(at(0.1, 0, 0.1, 1)), brickwork(at(2, 0, 1, 1)),
		brickwork(at(0.1, 0, 1, 1).on(9, 4)),
	} {
		if err := job.Validate(); !errors.Is(err, work.ErrBadInput) {
			t.Errorf("%+v: got %v", job, err)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		solve(b, at(0.05, 0, 400, 0.05), work.Env{})
	}
}
