//go:build long

package population

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"membrane/internal/run/work"
	"membrane/internal/solvers/chain"
	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/units"
)

func TestLongTensionMatchesEveryReferenceRow(t *testing.T) {
	for _, k := range []float64{1, 0.5, 0.3, 0.2, 0.1, 0.05, 0.02} {
		checkReference(t, k, 6e-4)
	}
}

// checkCoverage solves for many seeds. A NaN in the truth stands for the mean over them.
func checkCoverage(t *testing.T, job Tension, seeds int, truth []chain.Point) {
	var runs [][]chain.Point
	for job.Seed = range uint64(seeds) {
		runs = append(runs, solve(t, job))
	}
	var all []float64
	check := func(what string, i int, of func(chain.Point) chain.Estimate) {
		var values, misses []float64
		for _, run := range runs {
			values = append(values, of(run[i]).Value)
		}
		want := stat.Mean(values, nil)
		if truth != nil {
			want = of(truth[i]).Value
		}
		for _, run := range runs {
			misses = append(misses, (of(run[i]).Value-want)/of(run[i]).Err)
		}
		mean, deviation := stat.MeanStdDev(misses, nil)
		t.Logf("%s at v/v_c = %v: %.5f, misses %.2f ± %.2f σ", what, job.A[i], stat.Mean(values, nil), mean, deviation)
		if limit := 3 / math.Sqrt(float64(seeds)); !(math.Abs(mean) < limit && math.Abs(math.Log(deviation)) < limit) {
			t.Fail()
		}
		all = append(all, misses...)
	}
	check("v_B", 0, func(p chain.Point) chain.Estimate { return p.Butterfly })
	for i, a := range job.A {
		check("g", i, func(p chain.Point) chain.Estimate { return p.G })
		if a != 0 {
			check("slope", i, func(p chain.Point) chain.Estimate { return p.Slope })
		}
	}
	var within float64
	for _, miss := range all {
		if math.Abs(miss) < 1 {
			within += 1 / float64(len(all))
		}
	}
	if t.Logf("%.0f%% lie within their error", 100*within); math.Abs(within-0.68) > 0.1 {
		t.Fail()
	}
}

func TestLongErrorsAreCalibratedWhereClocksAreShared(t *testing.T) {
	job := Tension{K: []float64{0.5}, A: []float64{0, 0.2, 0.4}, Error: 0.002}
	truth, err := chain.Solve(t.Context(), chain.Job{K: job.K, A: job.A}, work.Env{})
	must(t, err)
	checkCoverage(t, job, 50, truth)
}

func TestLongErrorsAreCalibratedAtASmallK(t *testing.T) {
	checkCoverage(t, Tension{K: []float64{0.04}, A: []float64{0, 0.2, 0.45}}, 40, nil)
}

// Λ = v_B μ − D μ², so just inside v_B the slope is 1 − (v_B − v)/(2 D s).
func TestLongTheTiltGivesTheFrontsSpeedAndDiffusion(t *testing.T) {
	const k, inside = 0.1, 0.005
	fronts, err := ensemble.Butterflies(t.Context(), backend(t, 2), ensemble.ButterflyJob{
		Sampling: ensemble.Sampling{Sampler: ensemble.Exact, Replicas: 4096}, K: []float64{k}, Error: 3e-4, Depth: ensemble.DefaultDepth,
	}, work.Env{})
	must(t, err)
	job, front, env := Tension{K: []float64{k}, A: []float64{0}, Error: 4e-4}, fronts[0], work.Env{Ledger: new(work.MemoryLedger)}
	points, err := Solve(t.Context(), backend(t, 2), job, env)
	must(t, err)
	agree(t, "v_B", points[0].Butterfly, front.Ratio.Value, front.Ratio.Err)

	job.A[0] = points[0].Butterfly.Value - inside
	points, err = Solve(t.Context(), nil, job, env)
	must(t, err)
	diffusion := inside * units.CriticalSpeed(k) / (2 * units.Entropy * (1 - points[0].Slope.Value))
	t.Logf("v_B/v_c = %.4f and D = %.3f; from fronts, %.4f and %.3f", points[0].Butterfly, diffusion, front.Ratio, front.Diffusion)
	if math.Abs(diffusion/front.Diffusion.Value-1) > 0.08 {
		t.Fail()
	}
}
