package population

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"membrane/internal/run/work"
	"membrane/internal/run/work/worktest"
	"membrane/internal/solvers/chain"
	"membrane/internal/solvers/continuum"
	"membrane/internal/support/reference"
	"membrane/kernels"
)

func solve(t testing.TB, job Tension) []chain.Point {
	t.Helper()
	points, err := Solve(t.Context(), backend(t, 2), job, work.Env{})
	must(t, err)
	return points
}

func agree(t *testing.T, what string, got chain.Estimate, want, wantErr float64) {
	t.Helper()
	if !(math.Abs(got.Value-want) <= 3*math.Hypot(got.Err, wantErr)) {
		t.Errorf("%s is %.5f ± %.5f, want %.5f ± %.5f", what, got.Value, got.Err, want, wantErr)
	}
}

// checkReference holds one K to its rows of chain.csv.
func checkReference(t *testing.T, k, target float64) {
	rows := slices.DeleteFunc(reference.Rows(t, "chain"), func(r reference.Row) bool { return r.Float("k") != k })
	job := Tension{K: []float64{k}, Error: target, Seed: 1} // the command's default
	for _, row := range rows {
		job.A = append(job.A, row.Float("v_over_vc"))
	}
	for i, p := range solve(t, job) {
		row := rows[i]
		name := "K = " + row.Text("k") + ", slope " + row.Text("slope") + ": "
		if p.Status.Failed() || p.G.Err > target {
			t.Errorf("%s%+v", name, p)
		}
		switch {
		case row.Float("slope") == 1:
			agree(t, name+"v_B", p.Butterfly, row.Float("g"), row.Float("g_error"))
		case row.Text("method") == "master":
			agree(t, name+"the slope", p.Slope, row.Float("slope"), 5*row.Float("g_error"))
			fallthrough
		default:
			agree(t, name+"g", p.G, row.Float("g"), row.Float("g_error"))
		}
	}
}

func TestTensionMatchesTheReference(t *testing.T) {
	checkReference(t, 0.5, 0.003)
	checkReference(t, 0.05, 0.002)
}

func TestTensionIsEvenAndEndsAtTheButterflyVelocity(t *testing.T) {
	points := solve(t, Tension{K: []float64{0.2}, A: []float64{0.3, -0.3, 0, -0.6}, Error: 0.01})
	if right, left := points[0], points[1]; left.G != right.G || left.Slope.Value != -right.Slope.Value || left.Status != work.Converged {
		t.Errorf("%+v is not the mirror image of %+v", left, right)
	}
	if rest := points[2]; rest.Slope != (chain.Estimate{}) {
		t.Errorf("at rest the slope is %v", rest.Slope)
	}
	if p := points[3]; p.Status != work.Unbound || p.G != (chain.Estimate{Value: 0.6}) || p.Slope != (chain.Estimate{Value: -1}) {
		t.Errorf("beyond v_B: %+v", p)
	}
}

func TestTensionDoesNotDependOnHowItIsRun(t *testing.T) {
	job := Tension{K: []float64{0.7}, A: []float64{0.1, 0.4}, Error: 0.01, Seed: 3}
	want, engine := solve(t, job), backend(t, 3)
	broken := worktest.Broken(t, 25, func(ctx context.Context, env work.Env, _ int) ([]chain.Point, error) {
		for env.Shard = (work.Shard{Count: 2}); env.Shard.Index < 2; env.Shard.Index++ {
			if points, err := Solve(ctx, engine, job, env); err != nil || len(points) > 0 {
				return nil, err
			}
		}
		return Solve(ctx, nil, job, env.Whole())
	})
	if !reflect.DeepEqual(broken, want) {
		t.Errorf("interrupted shards give %v, want %v", broken, want)
	}
}

// The curve of the limit K → 0, with a cutoff, is as hard to fit as any.
func TestFitsAreCalibrated(t *testing.T) {
	const k, trials = 0.005, 300
	var speeds []continuum.Speed
	for a := 0.0; a < 0.85; a += 0.004 {
		speeds = append(speeds, continuum.AtVelocity(a))
	}
	rows, err := continuum.Solve(t.Context(), continuum.Job{Speeds: speeds, Method: continuum.Collocation}, work.Env{})
	must(t, err)
	// With u = 1 − slope², f is the chord of the continuum's Λ from u = offset on.
	offset, slopeOf := axisOf(k).offset, func(u float64) float64 { return math.Sqrt((1 - u) / (1 + axisOf(k).offset)) }
	decay := func(slope float64) float64 {
		i := slices.IndexFunc(rows[1:], func(r continuum.Row) bool { return r.Slope > slope })
		near, far := rows[i], rows[i+1]
		return near.G - slope*near.A - (slope-near.Slope)*(slope-near.Slope)*(far.A-near.A)/(far.Slope-near.Slope)/2
	}
	f := func(u float64) float64 { return decay(slopeOf(u)) / (u + offset) * (1 + offset) }
	random := rand.New(rand.NewPCG(1, 2))
	for _, noise := range []float64{1e-3, 3e-5} {
		var within [2]float64
		for range trials {
			var readings []reading
			for _, levels := range tiltLevels(k) {
				u := tilt{levels: levels}.reach()
				readings = append(readings, reading{reach: u, f: f(u) + noise*random.NormFloat64(), noise: noise, weight: 1 / (noise * noise)})
			}
			const slope, step = 0.6, 1e-3
			lambda := func(slope float64) float64 { return (1 - slope*slope) * f(1-slope*slope) }
			a := (lambda(slope-step) - lambda(slope+step)) / (2 * step)
			p := fitCurve(k, readings).point(a)
			for i, miss := range []float64{(p.G.Value - lambda(slope) - slope*a) / p.G.Err, (p.Butterfly.Value - 2*f(0)) / p.Butterfly.Err} {
				if math.Abs(miss) < 1 {
					within[i] += 1.0 / trials
				}
			}
		}
		if math.Abs(within[0]-0.68) > 0.08 || math.Abs(within[1]-0.68) > 0.08 {
			t.Errorf("with a noise of %g, the shares of g and v_B within their errors are %.2f", noise, within)
		}
	}
}

func TestALongTransientIsDiscardedAndCounted(t *testing.T) {
	const f, noise = 0.25, 1e-4
	slow, random := tilt{k: 0.005, levels: fullTilt}, rand.New(rand.NewPCG(1, 2))
	var s Sample
	for range 16 {
		marks, lnZ := make([]float64, stretches), 0.0
		for i := range marks {
			lnZ -= slow.unit() * (f + 0.02*math.Exp(-slow.relaxation()*slow.stretch()*float64(i)) + noise*random.NormFloat64())
			marks[i] = lnZ
		}
		s.LnZ = append(s.LnZ, marks)
	}
	r := slow.measure(s)
	if miss := r.f - f; miss < 20*r.noise || miss > 1.5*r.transient || miss > 0.0015 || r.excess(noise) > 1 {
		t.Errorf("%+v, want f = %v", r, f)
	}
}

// lopsided is an engine in whose every step one replica has all the weight.
type lopsided struct{ kernels.PopulationEngine }

type lopsidedBatch struct{ kernels.PopulationBatch }

func (b lopsided) NewPopulationBatch(c kernels.PopulationChain) (kernels.PopulationBatch, error) {
	batch, err := b.PopulationEngine.NewPopulationBatch(c)
	return lopsidedBatch{batch}, err
}

func (b lopsidedBatch) Run(steps []kernels.PopulationStep) ([][]kernels.PopulationTally, error) {
	var tallies [][]kernels.PopulationTally
	populations, err := b.Save()
	for range populations {
		lone := kernels.PopulationTally{Sum: kernels.MaxWeight, Squares: kernels.MaxWeight * kernels.MaxWeight >> 32}
		tallies = append(tallies, slices.Repeat([]kernels.PopulationTally{lone}, len(steps)))
	}
	return tallies, err
}

func TestACollapsedRunShowsNoNumber(t *testing.T) {
	var notes string
	points, err := Solve(t.Context(), lopsided{backend(t, 2)}, Tension{K: []float64{2}, A: []float64{0, 5}}, work.Env{OnNote: func(text string) { notes += text }})
	must(t, err)
	for _, p := range points {
		if p.Status != work.Collapsed || !math.IsNaN(p.G.Value) || !math.IsNaN(p.Slope.Value) || !math.IsNaN(p.Butterfly.Value) {
			t.Errorf("%+v", p)
		}
	}
	if len(points) != 2 || !strings.Contains(notes, "only 1 of a population's") {
		t.Errorf("%d points, and the notes %q", len(points), notes)
	}
}

func TestBrickworkAnnouncesItsBias(t *testing.T) {
	var notes string
	job := Tension{K: []float64{0.1}, A: []float64{0}, Error: 0.01, Brickwork: true}
	points, err := Solve(t.Context(), backend(t, 2), job, work.Env{OnNote: func(text string) { notes += text }})
	must(t, err)
	for _, row := range reference.Rows(t, "butterfly") {
		if row.Text("sampler") == "brickwork" && row.Float("k") == 0.1 {
			agree(t, "v_B", points[0].Butterfly, row.Float("v_over_vc"), row.Float("error"))
		}
	}
	if !strings.Contains(notes, "not of the chain") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestBadTensions(t *testing.T) {
	for cause, job := range map[string]Tension{
		"no K":      {},
		"positive":  {K: []float64{0.1, math.NaN()}},
		"1/K⁴":      {K: []float64{0.1, 1e-6}},
		"time step": {K: []float64{1}, Brickwork: true},
		"down to":   {K: []float64{1}, Error: 1e-9},
	} {
		job.A = []float64{0}
		if _, err := Solve(t.Context(), nil, job, work.Env{}); !errors.Is(err, work.ErrBadInput) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v: %v", job, err)
		}
	}
}
