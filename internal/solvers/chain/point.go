// Package chain gives the line tension of the chain itself, at finite K, from
// the large deviations of a string's front.
package chain

import (
	"math"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
)

// Estimate is a value with its absolute error. Both are NaN if it is not known.
type Estimate struct{ Value, Err float64 }

// Unknown is the estimate that a failed row shows.
func Unknown() Estimate { return Estimate{math.NaN(), math.NaN()} }

// Point is the chain's line tension at one K and velocity, by either method.
type Point struct {
	K, A      float64 // A is v/v_c, with v_c = 16√2 K
	Status    work.Status
	G         Estimate // E/(s v_c)
	Slope     Estimate // dg/dA
	Butterfly Estimate // v_B/v_c, the same in every point of one K
}

func failedPoint(k, a float64, status work.Status) Point {
	return Point{K: k, A: a, Status: status, G: Unknown(), Slope: Unknown(), Butterfly: Unknown()}
}

// SpinWaveDeficit is the limit of StaticDeficit as K → 0, from spin waves on the static wall.
const SpinWaveDeficit = 1.908

// StaticDeficit is (1 − E(0)/2K)/K, from g at rest.
func StaticDeficit(k float64, g Estimate) Estimate {
	const limit = 2 / (units.Entropy * units.Speed)
	return Estimate{(1 - g.Value/limit) / k, g.Err / limit / k}
}

// SlopeAt is the slope σ of g at v/v_c = a ≥ 0, by bisection. tilted gives Λ and v/v_c at
// a slope. The result is exactly 0 at rest, and 1 from v_B on.
func SlopeAt(a float64, tilted func(slope float64) (decay, a float64)) float64 {
	low, high := 0.0, 1.0
	if _, butterfly := tilted(1); a >= butterfly {
		return 1
	}
	for range 53 {
		middle := (low + high) / 2
		if _, reached := tilted(middle); reached < a {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
