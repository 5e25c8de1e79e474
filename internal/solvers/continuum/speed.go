package continuum

import (
	"math"
	"math/big"
	"strconv"
)

// Speed is a velocity together with its distance from the critical one, which
// would lose its digits if it were found by subtraction.
type Speed struct {
	A   float64 // v/v_c
	Gap float64 // 1 − |A|
}

// AtVelocity is the speed with v/v_c = a.
func AtVelocity(a float64) Speed { return Speed{a, decimalDifference(1, math.Abs(a))} }

// AtGap is the speed with 1 − v/v_c = gap.
func AtGap(gap float64) Speed {
	return Speed{decimalDifference(1, gap), min(gap, decimalDifference(2, gap))}
}

// decimalDifference is whole − x, with x read as the decimal that it prints as.
// So a velocity of 0.9999 and a gap of 1e-4 are the very same speed.
func decimalDifference(whole int64, x float64) float64 {
	exact, finite := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	if !finite {
		return -x
	}
	difference, _ := exact.Sub(big.NewRat(whole, 1), exact).Float64()
	return difference
}
