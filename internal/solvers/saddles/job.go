// Package saddles solves the saddle-point equations between two boundaries in
// time: z runs forward from a sharp wall at 0, and w = z̄ runs backward from a
// sharp wall at X. The action is −ln of the averaged purity.
package saddles

import (
	"cmp"
	"math"
	"slices"

	"membrane/internal/run/work"
)

// Observable is whose entanglement is wanted.
type Observable string

// The observables.
const (
	Operator Observable = "operator" // of the evolution operator, cut at 0 and at X
	State    Observable = "state"    // of a state after a quench, cut at X
)

// Job is a saddle point for each X and each T, in lattice units.
type Job struct {
	K          float64
	X, T       []float64
	Observable Observable // "" means Operator
	Refine     int        // divides every time step; 0 means 1
	Tolerance  float64    // on the largest change that a sweep asks of w; 0 means DefaultTolerance
	MaxSweeps  int        // 0 means DefaultMaxSweeps
	Pictures   bool       // keep the fields too; a run with a ledger always does
}

// The defaults. A member needs about 20 (1 + T/τ) sweeps.
const (
	DefaultTolerance = 1e-6
	DefaultMaxSweeps = 10000
)

const (
	leastTolerance, mostTolerance = 2e-7, 1e-3

	resultBytes = 2000 // all that a member keeps but its picture

	mostK      = 1
	leastTime  = 1e-6
	mostRefine = 64
	mostSweep  = 1e13 // site updates in one sweep: hours on a core
)

// Validate refuses a job that is meaningless or too large.
func (j Job) Validate() error {
	switch {
	case j.Observable != "" && j.Observable != Operator && j.Observable != State:
		return work.BadInput("unknown observable %q: choose operator or state", j.Observable)
	case !(j.K >= 0):
		return work.BadInput("K = %v must be zero or positive", j.K)
	case j.K > mostK:
		return work.BadInput("K = %v is above %v, where the wall is narrower than one site", j.K, mostK)
	case len(j.X) == 0 || len(j.T) == 0:
		return work.BadInput("the lists of x and t must not be empty")
	case j.Refine < 0 || j.Refine > mostRefine:
		return work.BadInput("refine = %d must be from 1 to %d", j.Refine, mostRefine)
	case j.Tolerance != 0 && !(j.Tolerance >= leastTolerance && j.Tolerance <= mostTolerance):
		return work.BadInput("tol = %v must be from %v, the rounding of the stored history, to %v", j.Tolerance, leastTolerance, mostTolerance)
	case j.MaxSweeps < 0:
		return work.BadInput("max-sweeps = %d must be positive", j.MaxSweeps)
	}
	for _, x := range j.X {
		if x != math.Trunc(x) || !(math.Abs(x) < 1e15) {
			return work.BadInput("x = %v must be a whole number of sites, below 1e15: a cut lies on a bond", x)
		}
	}
	for _, t := range j.T {
		if t != 0 && !(t >= leastTime && t <= math.MaxFloat64/4) {
			return work.BadInput("t = %v must be 0, or finite and at least %v", t, leastTime)
		}
	}
	return j.checkSize()
}

// checkSize looks at the largest member, which has the largest |X| and T.
func (j Job) checkSize() error {
	members := float64(len(j.X)) * float64(len(j.T))
	results := members * resultBytes
	if j.Pictures {
		results += members * pictureBytes
	}
	if err := work.CheckMemory(results, "ask for fewer values of x and t"); err != nil {
		return err
	}
	x, t := max(-slices.Min(j.X), slices.Max(j.X)), slices.Max(j.T)
	p := j.problem(x, t)
	if t == 0 {
		return nil
	}
	// The backend's history, a checkpoint's copy of it, and the file's.
	bytes := 3 * p.historyBytes()
	if err := work.CheckMemory(results+max(bytes, min(members*bytes, 3*flightBytes)), p.describeHistory()+"; lower t or |x|, or raise K"); err != nil {
		return err
	}
	if updates := p.sweepUpdates(); updates > mostSweep {
		return work.BadInput("%s and needs about %s of memory, but one sweep of it takes %.2g site updates, and the limit is %g: lower t or |x|, or raise K",
			p.describeHistory(), work.Bytes(bytes), updates, mostSweep)
	}
	return nil
}

// problem is the operator problem that gives the answer at (x, t). A negative X
// is the mirror image of a positive one. A state obeys z = z̄ at t = 0, as the
// operator at X = 0 does halfway through, so it is that one's second half.
func (j Job) problem(x, t float64) problem {
	p := problem{k: j.K, x: math.Abs(x), t: math.Abs(t), refine: float64(max(1, j.Refine))}
	if j.Observable == State {
		p.x, p.t = 0, 2*p.t
	}
	return p
}

func (j Job) tolerance() float64 { return cmp.Or(j.Tolerance, DefaultTolerance) }

func (j Job) sweepLimit() int { return cmp.Or(j.MaxSweeps, DefaultMaxSweeps) }
