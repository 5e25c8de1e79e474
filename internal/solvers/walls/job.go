// Package walls finds the membrane's bound pair of domain walls on the lattice,
// by the θ update or by Newton's method, and judges what it finds.
package walls

import (
	"math"

	"membrane/internal/run/work"
)

// Method is a way to reach the fixed point of the θ update.
type Method string

// The methods.
const (
	Explicit Method = "explicit"
	Newton   Method = "newton"
)

const (
	// DefaultTolerance is the paper's bound on c = K t Σ|θ̇|.
	DefaultTolerance = 1e-4
	// DefaultDuration is how long unbound walls drift, in units of τ.
	DefaultDuration = 1.0

	mostMembers = 1_000_000
	// Outside these ranges the scales K² and v, or a step's increment, leave float64.
	leastK, mostK = 1e-12, 1e3
	mostSpeed     = 1e100
	leastDt       = 1e-9
	// coarseK is where the lattice's shift of g, up to 0.06 K², passes 6e-4.
	coarseK = 0.1
)

// Job asks for every pair of a K and a V. Fields left at zero are chosen automatically.
type Job struct {
	K, V      []float64 // V is v/v_c
	Method    Method
	Dt        float64
	Tolerance float64
	HalfWidth float64 // of the box, in units of l
	MaxSteps  int64

	// PastCritical runs members with |v| ≥ v_c for Duration, in units of τ.
	PastCritical bool
	Duration     float64

	// Profiles keeps each member's fields and history in its result.
	Profiles bool
}

// Validate reports what is wrong with the job, as work.ErrBadInput.
func (j Job) Validate() error {
	if err := j.validateValues(); err != nil {
		return err
	}
	if err := work.CheckMemory(memberBytes*j.count(), smaller); err != nil {
		return err // before the members are listed
	}
	members := j.members()
	if err := j.demand(members).Check(false); err != nil {
		return err
	}
	for _, m := range members {
		switch limit := stableDt(m.k, m.velocity()); {
		case m.k < leastK:
			return work.BadInput("K = %g is below %g, the least that float64 can resolve", m.k, leastK)
		case m.half == 0:
		case m.half < 2:
			return work.BadInput("a half-width of %g l is under 2 sites at K = %g; it is in units of l = 1/K", j.HalfWidth, m.k)
		case j.Method != Newton && j.Dt >= limit:
			return work.BadInput("dt = %g is unstable at %v: the limit is %.6g", j.Dt, m, limit)
		}
	}
	return nil
}

func (j Job) validateValues() error {
	switch {
	case len(j.K) == 0 || len(j.V) == 0:
		return work.BadInput("the job needs at least one K and one v")
	case len(j.K)*len(j.V) > mostMembers:
		return work.BadInput("%d values of K and %d of v make more than %d rows", len(j.K), len(j.V), mostMembers)
	case j.Method != "" && j.Method != Explicit && j.Method != Newton:
		return work.BadInput("unknown method %q: choose explicit or newton", j.Method)
	case j.Method == Newton && j.PastCritical:
		return work.BadInput("past v_c there is no fixed point for Newton's method: use the explicit method to see the walls drift")
	case j.MaxSteps < 0:
		return work.BadInput("the step cap must be positive, not %d", j.MaxSteps)
	case j.Dt > 0 && j.Dt < leastDt:
		return work.BadInput("dt = %g is below %g, where rounding swallows the steps", j.Dt, leastDt)
	}
	for _, k := range j.K {
		if !(k > 0 && k <= mostK) {
			return work.BadInput("K must be positive and at most %g, not %g", mostK, k)
		}
	}
	for _, v := range j.V {
		if !(math.Abs(v) <= mostSpeed) {
			return work.BadInput("v/v_c must be a number of size at most %g, not %g", mostSpeed, v)
		}
	}
	names := [...]string{"dt", "the tolerance", "the half-width", "the duration"}
	for i, value := range [...]float64{j.Dt, j.Tolerance, j.HalfWidth, j.Duration} {
		if !(value >= 0 && value <= math.MaxFloat64) {
			return work.BadInput("%s must be positive and finite, not %g", names[i], value)
		}
	}
	return nil
}

// warn passes on what is allowed but likely to mislead.
func (j Job) warn(env work.Env) {
	coarsest := 0.0
	for _, k := range j.K {
		coarsest = max(coarsest, k)
	}
	if coarsest > coarseK {
		env.Notef("warning: K = %g is too large to resolve the wall, which spans about %.2g sites; "+
			"g then describes the lattice, not the membrane. Use K ≤ %g, or {tension()} for K → 0 and for the real chain", coarsest, 1/coarsest, coarseK)
	}
	if j.Method == Newton {
		if j.Dt != 0 || j.Tolerance != 0 || j.MaxSteps != 0 {
			env.Notef("Newton's method has no dt, tolerance or step cap to set: it runs to rounding accuracy")
		}
	} else if j.Tolerance > 10*DefaultTolerance {
		env.Notef("warning: a tolerance of %g stops early; the slope and the separation may be off by about that much", j.Tolerance)
	}
}
