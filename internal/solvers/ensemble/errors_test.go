package ensemble

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"membrane/internal/solvers/region"
	"membrane/kernels"
)

// coverage gathers deviations from the truth, in units of their errors.
type coverage struct {
	all, beyond3, worst float64
	where               string // of the worst

	wellSampled, within1, squares float64
}

// coverages has one for each column.
type coverages map[string]*coverage

func (cs coverages) add(column string, got, want Estimate, wellSampled bool, where func() string) {
	if cs[column] == nil {
		cs[column] = new(coverage)
	}
	c, z := cs[column], math.Abs(got.Value-want.Value)/math.Hypot(got.Err, 1e-11)
	if c.all++; !(z <= 3) {
		c.beyond3++
	}
	if !(z <= c.worst) {
		c.worst, c.where = z, fmt.Sprintf("%s: %v, want %v", where(), got, want)
	}
	if wellSampled {
		c.wellSampled, c.squares = c.wellSampled+1, c.squares+z*z
		if z <= 1 {
			c.within1++
		}
	}
}

func (cs coverages) check(t *testing.T) {
	t.Helper()
	for column, c := range cs {
		rms := math.Sqrt(c.squares / c.wellSampled)
		report := t.Logf
		if c.beyond3 > max(1, 0.01*c.all) || !(c.worst <= 6) || c.wellSampled >= 100 && math.Abs(rms-1) > 0.15 {
			report = t.Errorf
		}
		report("%s: %.2f%% of %.0f beyond 3σ; rms %.2f of %.0f well sampled; worst %.1fσ at %s", column, 100*c.beyond3/c.all, c.all, rms, c.wellSampled, c.worst, c.where)
	}
}

// truth is master, or for brickwork a far larger run of itself.
func truth(s Sampling) Sampling {
	if s.Sampler == Brickwork {
		return Sampling{Brickwork, 400 * s.Replicas, 1 << 40}
	}
	return solved()
}

// wellSampled says that the rarer outcome is expected many times, and that the clocks have ticked.
func wellSampled(chance, t float64, replicas int64) bool {
	return min(chance, 1-chance) > max(0.05, 100/float64(replicas)) && t >= 0.1
}

func (cs coverages) addStrings(t *testing.T, job SpreadJob, seeds uint64) {
	exact := job
	exact.Sampling = truth(job.Sampling)
	want := spread(t, exact)
	for job.Seed = range seeds {
		for n, got := range spread(t, job) {
			where := func() string { return fmt.Sprintf("%+v, K = %g, t = %g", job, got.K, got.T) }
			cs.add("size", got.Size, want[n].Size, got.K*got.K*got.T > 0.05, where)
			for i, g := range got.Sites {
				w := want[n].Sites[i]
				cs.add("density", g.Density, w.Density, wellSampled(w.Density.Value, got.T, got.Replicas), where)
				cs.add("left", g.Left, w.Left, wellSampled(w.Left.Value, got.T, got.Replicas), where)
				cs.add("right", g.Right, w.Right, wellSampled(w.Right.Value, got.T, got.Replicas), where)
				if i+1 < len(got.Sites) {
					cs.add("OTOC", g.OTOC, w.OTOC, wellSampled((1-w.OTOC.Value)/2, got.T, got.Replicas), where)
				}
			}
		}
	}
}

func (cs coverages) addPurities(t *testing.T, job PurityJob, seeds uint64) {
	exact := job
	exact.Sampling = truth(job.Sampling)
	want := purities(t, exact)
	for job.Seed = range seeds {
		for n, got := range purities(t, job) {
			where := func() string { return fmt.Sprintf("%+v, %+v", job.Sampling, got.Point) }
			if w := want[n]; !got.Bound {
				well := wellSampled(w.Purity.Value*math.Exp2(math.Abs(float64(w.X))/2), got.T, got.Replicas)
				cs.add("purity", got.Purity, w.Purity, well, where)
				cs.add("S₂", got.S2, w.S2, well, where)
			}
		}
	}
}

// Large K has short epochs, small K more coins for an inversion, and K = 0 none.
func TestErrorBarsAreCalibrated(t *testing.T) {
	for _, c := range []struct{ k, t float64 }{{0.3, 1}, {0.04, 3.7}, {2, 0.2}, {0, 0.5}} {
		cs := coverages{}
		cs.addStrings(t, SpreadJob{Sampling{Exact, 1, 0}, []float64{c.k}, 10, []int{3, 6}, []float64{c.t}}, 400)
		cs.addPurities(t, PurityJob{Sampling{Exact, 1, 0}, cutAt(10, 4), []float64{c.k}, []int{-2, 0, 1}, []float64{c.t}}, 400)
		cs.check(t)
		for column, c := range cs {
			// The share has a standard error of at most 0.023.
			if share := c.within1 / c.wellSampled; math.Abs(share-0.68) > 0.075 {
				t.Errorf("the %s is within one error in %.0f%% of seeds", column, 100*share)
			}
		}
	}
}

func TestErrorsAllowForClumpsThatWereMissed(t *testing.T) {
	cs, usual := coverages{}, Sampling{Exact, DefaultReplicas, 0}
	cs.addStrings(t, SpreadJob{usual, []float64{0.1}, 12, nil, []float64{0.001, 0.01, 0.03}}, 100)
	cs.addStrings(t, SpreadJob{Sampling{Exact, 1e6, 0}, []float64{0.1}, 12, nil, []float64{0.001}}, 20)
	cs.addStrings(t, SpreadJob{usual, []float64{0.001}, 12, nil, []float64{5}}, 100)
	cs.addStrings(t, SpreadJob{Sampling{Brickwork, 128, 0}, []float64{0.02}, 12, nil, []float64{0.25, 2}}, 100)
	cs.addPurities(t, PurityJob{usual, region.Layout{Sites: 12}, []float64{0.1}, []int{-5, 4}, []float64{0.001, 0.1}}, 100)
	cs.check(t)
}

// The end of a string is here a random walk with a known drift and D, seen through a
// jitter whose variance is as large as a round's.
func TestTheJitterOfTheEndCancelsInD(t *testing.T) {
	const blocks, replicas, rounds, drift, width = 64, 256, 8, 100, 30
	f := &front{flight: flight{rule: &kernels.StringRule{Replicas: replicas, Epoch: 1}}, period: 1, moves: make([]moves, blocks)}
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() int64 { return random.Int64N(2*width+1) - width }
	jitters, earlier := make([]int64, blocks*replicas), make([]int64, blocks*replicas)
	for round := range rounds + 1 {
		latest := make([]roundMoves, blocks)
		for i := range jitters {
			jitter := draw()
			a, sums := drift+draw()+jitter-jitters[i], &latest[i/replicas]
			*sums = roundMoves{sums.a + a, sums.aa + a*a, sums.ab + a*earlier[i]}
			jitters[i], earlier[i] = jitter, a
		}
		if round > 0 {
			f.addRound(latest, float64(round))
		}
	}
	got := f.read(rounds)
	agree(t, "v_B", got.speed, Estimate{Value: drift / f.roundTime()})
	agree(t, "D", got.diffusion, Estimate{Value: width * (width + 1) / 3 / (2 * f.roundTime())})
}
