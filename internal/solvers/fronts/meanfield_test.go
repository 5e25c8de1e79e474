package fronts

import (
	"math"
	"slices"
	"testing"
)

func TestMeanFieldDiffusesAndThenTravels(t *testing.T) {
	x, rho := MeanField(0, []int{0, 1}, -300, 300, []float64{100})
	for i, got := range rho[0] {
		if want := 2 * math.Exp(-(x[i]-0.5)*(x[i]-0.5)/1600) / math.Sqrt(1600*math.Pi); math.Abs(got-want) > 3e-4 {
			t.Fatalf("at K = 0, ρ(%v) = %v, want %v", x[i], got, want)
		}
	}
	const k, early, late = 0.05, 1000.0, 2000.0
	x, rho = MeanField(k, []int{0, 1}, -2500, 2500, []float64{early, late})
	front := func(rho []float64) float64 {
		return -x[slices.IndexFunc(rho, func(r float64) bool { return r > 0.25 })]
	}
	bramson := 16*math.Sqrt2*k*(late-early) - 1.5*math.Log(late/early)/(2*math.Sqrt2*k)
	if moved := front(rho[1]) - front(rho[0]); math.Abs(moved/bramson-1) > 0.02 {
		t.Errorf("the front moved %v sites, want %v", moved, bramson)
	}
}
