package kernels

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"membrane/internal/support/property"
)

// plainRates is the paper's θ̇ on the whole chain, with the library's sine and tangent.
func plainRates(theta []float64, k, v float64) []float64 {
	last := len(theta) - 1
	rates := make([]float64, len(theta))
	for i := 1; i < last; i++ {
		phi := math.Pi/2 - theta[last-i]
		t := math.Tan((theta[i] - phi) / 2)
		slope, bend := (theta[i+1]-theta[i-1])/2, theta[i+1]+theta[i-1]-2*theta[i]
		rates[i] = v*slope + 4*bend + 4*slope*slope*t +
			8*k*k*(1+t*t)*math.Sin(2*theta[i])*(t*math.Sin(2*phi)-math.Cos(2*phi))
	}
	return rates
}

// fold keeps the left half of a chain, and the mirror site.
func fold(theta []float64) Folded {
	half := len(theta) / 2
	f := Folded{make([]float64, half+2), make([]float64, half+2)}
	for i := range half + 1 {
		f.Theta[i], f.Phi[i] = theta[i], math.Pi/2-theta[2*half-i]
	}
	f.Mirror(half)
	return f
}

func TestRatesMatchThePlainDefinition(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		half := rapid.IntRange(1, 600).Draw(t, "half")
		theta := rapid.SliceOfN(rapid.Float64Range(0, math.Pi/2), 2*half+1, 2*half+1).Draw(t, "theta")
		w := Wall{K: rapid.Float64Range(0, 1).Draw(t, "k"), V: rapid.Float64Range(-8, 8).Draw(t, "v")}
		want, got, rule := plainRates(theta, w.K, w.V), fold(theta), w.Rule()
		rule.Rates(got, fold(theta))

		// The polynomials' stated errors, times 4θ′² ≤ 2.5 and a force of up to 32 K².
		bound, sum := 8e-11*(2.5+32*w.K*w.K), 0.0
		for i := 1; i <= half; i++ {
			if math.Abs(8*got.Theta[i]-want[i]) > bound || math.Abs(8*got.Phi[i]+want[2*half-i]) > bound {
				t.Fatalf("index %d: rates %g and %g, want %g and %g", i, 8*got.Theta[i], 8*got.Phi[i], want[i], -want[2*half-i])
			}
		}
		for _, rate := range want {
			sum += math.Abs(rate)
		}
		if total := SumRates(Folded{got.Theta[:half+1], got.Phi[:half+1]}); math.Abs(total-sum) > bound*float64(len(theta)) {
			t.Fatalf("Σ|θ̇| = %.17g, want %.17g", total, sum)
		}
	})
}

func TestStepsFollowThePlainDefinitionFromASharpWall(t *testing.T) {
	const half, steps = 120, 3000
	w := Wall{K: 0.05, V: 0.8, Dt: 0.1}
	start := SharpWall(half)
	theta := start.Theta
	for range half {
		theta = append(theta, math.Pi/2)
	}
	now, next, rule := fold(theta), fold(theta), w.Rule()
	for range steps {
		for i, rate := range plainRates(theta, w.K, w.V) {
			theta[i] += w.Dt * rate
		}
		now.Mirror(half)
		rule.Step(next, now)
		now, next = next, now
	}
	want := fold(theta)
	for i := range half + 1 {
		if math.Abs(now.Theta[i]-want.Theta[i]) > 3e-11 || math.Abs(now.Phi[i]-want.Phi[i]) > 3e-11 {
			t.Fatalf("index %d: %.15g and %.15g, want %.15g and %.15g", i, now.Theta[i], now.Phi[i], want.Theta[i], want.Phi[i])
		}
	}
}

// The wall is pulled by a tail in which φ is tiny while θ is not.
func TestPolynomialsKeepRelativeAccuracy(t *testing.T) {
	for angle := math.Pi / 2 * 0.999; angle > 1e-300; angle *= 0.99 {
		u := angle * (math.Pi/2 - angle)
		s := sigma(angle, u)
		for _, c := range []struct {
			name             string
			got, want, bound float64
		}{
			{"sin 2θ", 2 * unscale * s * (math.Pi/2 - s), math.Sin(2 * angle), 5e-11},
			{"T at φ = 0", 8 * s / (scaledCosine(u) + scaledCosine(0)), math.Tan(angle / 2), 8e-11},
		} {
			if math.Abs(c.got/c.want-1) > c.bound {
				t.Fatalf("%s at %g is %.17g, want %.17g", c.name, angle, c.got, c.want)
			}
		}
	}
}
