package continuum

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
)

// StaticTension is g(0), from the static wall's energy of 2 in units of l/τ.
const StaticTension = 2 / (units.Entropy * units.Speed)

// smallK is the largest Δ_I/Δ₀ that passes without a warning: a wall of ten sites.
const smallK = 0.1

// Couplings are the strengths of the quadratic and the quartic noise.
type Couplings struct{ Delta0, DeltaI float64 }

// K is Δ_I/Δ₀.
func (c Couplings) K() float64 { return c.DeltaI / c.Delta0 }

// CriticalSpeed is v_c = 16√2 Δ₀ Δ_I.
func (c Couplings) CriticalSpeed() float64 { return units.Speed * c.Delta0 * c.DeltaI }

// EntanglementSpeed is v_c g(0).
func (c Couplings) EntanglementSpeed() float64 { return c.CriticalSpeed() * StaticTension }

// EntropyRate is E(0) = 2 Δ₀ Δ_I, the rate at which S₂ grows after a quench.
func (c Couplings) EntropyRate() float64 { return 2 * c.Delta0 * c.DeltaI }

// Length is l = Δ₀/Δ_I.
func (c Couplings) Length() float64 { return c.Delta0 / c.DeltaI }

// Time is τ = 1/Δ_I².
func (c Couplings) Time() float64 { return 1 / c.DeltaI / c.DeltaI }

// Validate refuses couplings whose scales are not ordinary positive numbers.
func (c Couplings) Validate() error {
	if !(c.Delta0 > 0 && c.DeltaI > 0) {
		return work.BadInput("Δ₀ is %g and Δ_I is %g, but both must be positive: without either there is no membrane", c.Delta0, c.DeltaI)
	}
	for _, scale := range []float64{c.CriticalSpeed(), c.Length(), c.Time()} {
		if !(scale > 1e-300 && scale < 1e300) {
			return work.BadInput("with Δ₀ = %g and Δ_I = %g, one of v_c, l and τ is out of floating-point range: change the unit of time, or bring the two closer", c.Delta0, c.DeltaI)
		}
	}
	return nil
}

// Warn tells the user if the couplings are outside the theory's range.
func (c Couplings) Warn(env work.Env) {
	if c.K() > smallK {
		env.Notef("K = Δ_I/Δ₀ is %.4g, which is not small: the theory is the limit K → 0, and above %g it is no more than a guide", c.K(), smallK)
	}
}

// Response is the walls' linear response to a small v, in units of l and τ.
type Response struct {
	X, Beta   []float64 // θ − φ = 2 v β(x)
	Curvature float64   // c in g ≈ g(0) + c a²
}

// LinearResponse solves
//
//	β″ = (1 + 3 tanh² 2x) β − ¼ sech 2x,        c = (v_c/2s) · ½ ∫ β sech 2x dx.
//
// Numerov's scheme on this grid is good to 1e-10.
func LinearResponse() (Response, error) {
	const step, half = 1.0 / 256, 12 * 256
	const n, share = 2*half + 1, step * step / 12
	sech := func(i int) float64 { return 1 / math.Cosh(2*step*float64(i-half)) }
	stiffness := func(i int) float64 { return 4 - 3*sech(i)*sech(i) }

	r := Response{X: make([]float64, n), Beta: make([]float64, n)}
	matrix, source, weights := mat.NewTridiag(n, nil, nil, nil), mat.NewVecDense(n, nil), make([]float64, n)
	for i := range n {
		matrix.SetBand(i, i, 2+10*share*stiffness(i))
		if i > 0 {
			matrix.SetBand(i, i-1, share*stiffness(i-1)-1)
			matrix.SetBand(i-1, i, share*stiffness(i)-1)
		}
		source.SetVec(i, share*(sech(i-1)+10*sech(i)+sech(i+1))/4)
		r.X[i], weights[i] = step*float64(i-half), step*sech(i)
	}
	if err := matrix.SolveVecTo(mat.NewVecDense(n, r.Beta), false, source); err != nil {
		return r, fmt.Errorf("solving for β: %w", err)
	}
	r.Curvature = units.Speed / (4 * units.Entropy) * floats.Dot(r.Beta, weights)
	return r, nil
}
