package fronts

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
)

// longestFit is the time, in units of τ, after which the front feels that its
// tail ends at 1e-286.
const longestFit = 400

// Wave is what one member found. Speeds are in units of v_c, and all else is in
// lattice units.
type Wave struct {
	K, T, Dt float64 // T is the time reached, a whole number of steps
	Asked    float64 // the job's T
	Start    Start
	Status   work.Status

	// The fit of x(t) = v t + b ln t + c₀ + c₁/√t + c₂/t. They are NaN unless Status is Converged.
	Speed          float64 // v/v_c
	LogCoefficient float64 // b λ, which tends to −3/2

	// What the difference scheme itself gives at infinite time.
	SchemeSpeed float64
	Decay       float64 // λ: the tail falls as exp(−λ x)

	Times, Positions []float64 // a position is that of the sharp step with as much ρ
	Profiles         []Profile // in order of time; the last is at T
}

// Profile is ρ around the front at one time. With the OTOC's start it is the
// wave that moves right, and the other is its mirror image in x = 0.
type Profile struct {
	Time   float64
	X, Rho []float64
}

// SchemeFront returns the least of the speeds G(λ)/(λ dt) at which a tail
// exp(−λ x) moves, where exp G is its growth in a step, and that λ.
func SchemeFront(k, dt float64) (speed, decay float64) {
	growth := func(decay float64) float64 { return dt * (16*math.Pow(math.Sinh(decay/2), 2) + 32*k*k) }
	low, high := 0.0, 20*k
	for range 64 {
		decay = (low + high) / 2
		if g := growth(decay); decay*8*dt*math.Sinh(decay)/(1+g) < math.Log1p(g) {
			low = decay
		} else {
			high = decay
		}
	}
	return math.Log1p(growth(decay)) / (decay * dt), decay
}

// shortestFit is the time, in units of τ, before which the terms that the fit
// leaves out spoil it. The OTOC's waves grow from a small seed, and settle later.
func (p plan) shortestFit() float64 {
	if p.otoc {
		return 10
	}
	return 5
}

func (p plan) longEnough() bool { return p.t >= p.shortestFit()*units.Time(p.k)*(1-1e-9) }

// fit sets the wave's status and fitted figures, from the last three quarters of the run.
func (w *Wave) fit(p plan) error {
	speed, decay := SchemeFront(p.k, p.dt)
	w.SchemeSpeed, w.Decay = speed/units.CriticalSpeed(p.k), decay
	if !p.longEnough() {
		w.Status, w.Speed, w.LogCoefficient = work.TooShort, math.NaN(), math.NaN()
		return nil
	}
	end := min(w.Times[len(w.Times)-1], longestFit*units.Time(p.k))
	var terms, positions []float64
	for i, t := range w.Times {
		if s := t / end; s >= 0.25 && s <= 1 {
			terms = append(terms, s, math.Log(s), 1, 1/math.Sqrt(s), 1/s)
			positions = append(positions, w.Positions[i])
		}
	}
	var coefficients mat.VecDense
	if err := coefficients.SolveVec(mat.NewDense(len(positions), 5, terms), mat.NewVecDense(len(positions), positions)); err != nil {
		return fmt.Errorf("fitting the front at %s: %w", p.Key(), err)
	}
	w.Status = work.Converged
	w.Speed, w.LogCoefficient = coefficients.AtVec(0)/end/units.CriticalSpeed(p.k), coefficients.AtVec(1)*decay
	return nil
}
