//go:build long

package guided

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"membrane/internal/run/work"
	"membrane/internal/solvers/chain"
	"membrane/internal/solvers/units"
	"membrane/internal/support/reference"
)

func TestLongDeepPurities(t *testing.T) { checkDeepPurities(t, 0.04) }

// The truth is the mean over the seeds, which is ten times better than any one of them.
func TestLongErrorsAreCalibrated(t *testing.T) {
	const seeds = 100
	brickwork := at(0.03, 10, 60, 1)
	brickwork.Brickwork = true
	for _, job := range []Job{at(1, 0, 4, 0.06), brickwork} {
		var values, errs []float64
		for job.Seed = range uint64(seeds) {
			s2 := solve(t, job, work.Env{})[0].S2
			values, errs = append(values, s2.Value), append(errs, s2.Err)
		}
		mean, within, farthest := stat.Mean(values, nil), 0, 0.0
		for i, value := range values {
			if farthest = max(farthest, math.Abs(value-mean)/errs[i]); math.Abs(value-mean) < errs[i] {
				within++
			}
		}
		t.Logf("K = %v: S₂ = %.4f; %d of %d within one error, and all within %.1f", job.K, mean, within, seeds, farthest)
		if within < 56 || within > 80 || !(farthest < 4) {
			t.Error("the errors are not calibrated")
		}
	}
}

func TestLongErrorsAtEarlyTimes(t *testing.T) { checkEarlyTimes(t, 30) }

// S₂ = E T + ½ ln T + a constant inside the light cone, since the membrane must wander back to X.
func TestLongEntropyGrowsAtTheLineTension(t *testing.T) {
	for _, c := range []struct{ k, v, t float64 }{{0.2, 1.5, 300}, {1, 5, 15}} {
		points, err := chain.Solve(t.Context(), chain.Job{K: []float64{c.k}, A: []float64{c.v / units.CriticalSpeed(c.k)}}, work.Env{})
		if err != nil {
			t.Fatal(err)
		}
		early := solve(t, at(c.k, int(c.v*c.t), c.t, 0.06), work.Env{})[0].S2
		want := early.Value + points[0].G.Value*units.Entropy*units.CriticalSpeed(c.k)*c.t + math.Ln2/2
		check(t, at(c.k, int(2*c.v*c.t), 2*c.t, 0.06), want, 3*early.Err)
	}
}

func TestLongSmallKMeetsThePopulationsTension(t *testing.T) {
	for _, row := range reference.Rows(t, "chain") {
		if k, time := row.Float("k"), 400.0; k == 0.05 && row.Float("slope") == 0 {
			early := solve(t, at(k, 0, time, 0.06), work.Env{})[0].S2
			scale := units.Entropy * units.CriticalSpeed(k) * time
			check(t, at(k, 0, 2*time, 0.1), early.Value+row.Float("g")*scale+math.Ln2/2, 3*math.Hypot(early.Err, row.Float("g_error")*scale))
		}
	}
}
