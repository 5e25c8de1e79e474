package newton

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"membrane/internal/support/reference"
	"membrane/kernels"
)

func solve(t testing.TB, k, a, margin float64) kernels.Folded {
	t.Helper()
	wall, _, err := Solve(context.Background(), k, a, int((margin+sketchFor(k, math.Abs(a)).Wall)/k))
	if err != nil {
		t.Fatalf("K = %g, a = %g: %v", k, a, err)
	}
	return wall
}

// measure applies the definitions of θ̇, g and the slope to the unfolded chain.
func measure(k, a float64, wall kernels.Folded) (largestRate, g, slope float64) {
	half, vc := len(wall.Theta)-1, 16*math.Sqrt2*k
	theta, phi := make([]float64, 2*half+1), make([]float64, 2*half+1)
	for j := range half + 1 {
		theta[j], theta[2*half-j] = wall.Theta[j], math.Pi/2-wall.Phi[j]
		phi[j], phi[2*half-j] = wall.Phi[j], math.Pi/2-wall.Theta[j]
	}
	var h, p float64
	for i := 1; i < 2*half; i++ {
		dTheta, dPhi := (theta[i+1]-theta[i-1])/2, (phi[i+1]-phi[i-1])/2
		t := math.Tan((theta[i] - phi[i]) / 2)
		s, sinTheta, sinPhi := 1+t*t, math.Sin(2*theta[i]), math.Sin(2*phi[i])
		rate := a*vc*dTheta + 4*(theta[i+1]+theta[i-1]-2*theta[i]) + 4*dTheta*dTheta*t +
			8*k*k*s*sinTheta*(t*sinPhi-math.Cos(2*phi[i]))
		largestRate = max(largestRate, math.Abs(rate))
		h += s*dTheta*dPhi + k*k*s*s*sinTheta*sinPhi
		p += (dTheta + dPhi) * t / 4
	}
	return largestRate, (h/vc + a*p) / (math.Ln2 / 2), p / (math.Ln2 / 2)
}

func TestReferenceValues(t *testing.T) {
	for _, row := range reference.Rows(t, "lattice") {
		for _, sign := range []float64{1, -1} {
			k, a := row.Float("k"), sign*row.Float("v_over_vc")
			_, g, slope := measure(k, a, solve(t, k, a, 20))
			if !(math.Abs(g-row.Float("g")) < 1e-10 && math.Abs(slope-sign*row.Float("slope")) < 1e-9) {
				t.Errorf("K = %g, a = %g: g = %.10f, slope = %.9f, want %s, %s", k, a, g, slope, row.Text("g"), row.Text("slope"))
			}
		}
	}
}

func TestResultIsAFixedPointOfTheUpdate(t *testing.T) {
	for _, k := range []float64{0.45, 0.2, 0.03} {
		for _, gap := range []float64{1, 0.7, 0.3, 0.1, 1e-2, 1e-4, 1e-6} {
			a := CriticalSpeed(k) * (1 - gap)
			if rate, _, _ := measure(k, a, solve(t, k, a, 8)); !(rate < 2e-14) {
				t.Errorf("K = %g, gap %g: |θ̇| reaches %g", k, gap, rate)
			}
		}
	}
}

// The tail between the walls is half a wave of a sine, so the separation less
// π over the lattice's wavenumber has a limit. Rounding in the tail would spoil it.
func TestSeparationDivergesAtTheCriticalSpeed(t *testing.T) {
	const k = 0.1
	core := func(gap float64) float64 {
		a := CriticalSpeed(k) * (1 - gap)
		theta := solve(t, k, a, 8).Theta
		j := 0
		for theta[j+1] < math.Pi/4 {
			j++
		}
		wall := float64(len(theta)-1-j) - (math.Pi/4-theta[j])/(theta[j+1]-theta[j])
		v := a * 16 * math.Sqrt2 * k
		return k * (2*wall - math.Pi/math.Acos((8-32*k*k)/math.Sqrt(64-v*v)))
	}
	if near, nearer := core(1e-5), core(2*MinGap); !(math.Abs(near-nearer) < 5e-3) {
		t.Errorf("separation − π/q is %g at a gap of 1e-5 and %g at the limit", near, nearer)
	}
}

func TestFineLatticeHasTheStaticEnergy(t *testing.T) {
	const k = 1e-4
	_, g, _ := measure(k, 0, solve(t, k, 0, 8))
	if ratio := g * math.Ln2 / 2 * 16 * math.Sqrt2 / 2; !(math.Abs(ratio-(1-2*k*k/9)) < 1e-11) {
		t.Errorf("E/2K − 1 = %g, want −2K²/9", ratio-1)
	}
}

func TestFineLatticeNeedsFewSteps(t *testing.T) {
	for _, a := range []float64{0.3, -0.95, 0.9999} {
		wall, steps, err := Solve(t.Context(), fineK, a, int((8+sketchFor(fineK, math.Abs(a)).Wall)/fineK))
		if err != nil {
			t.Fatal(err)
		}
		if rate, _, _ := measure(fineK, a, wall); steps > 4 || !(rate < 2e-14) {
			t.Errorf("a = %g: %d steps, and |θ̇| reaches %g", a, steps, rate)
		}
	}
}

func TestFailuresAreErrors(t *testing.T) {
	stopped, stop := context.WithCancel(context.Background())
	stop()
	for _, c := range []struct {
		ctx  context.Context
		a    float64
		half int
		want error
	}{
		{context.Background(), -0.9997, 1000, ErrTooFast},
		{context.Background(), math.NaN(), 1000, ErrTooFast},
		{context.Background(), 0.5, 1, ErrNoWall},
		{context.Background(), 0.999, 50, ErrNoWall},
		{stopped, 0.5, 1000, context.Canceled},
	} {
		if wall, _, err := Solve(c.ctx, 0.02, c.a, c.half); !errors.Is(err, c.want) || wall.Theta != nil {
			t.Errorf("a = %g, half-width %d: error %v, want %v and no wall", c.a, c.half, err, c.want)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, k := range []float64{5e-3, 1e-4} {
		b.Run(fmt.Sprint("K=", k), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				solve(b, k, 0.9, 8)
			}
		})
	}
}
