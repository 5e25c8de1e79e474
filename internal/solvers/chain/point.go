// Package chain gives the line tension of the chain itself, at finite K, from
// the large deviations of a string's front.
package chain

import (
	"math"

	"membrane/internal/run/work"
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
