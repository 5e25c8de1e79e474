// Package saddles solves the saddle-point equations between two boundaries in
// time: z runs forward from sharp walls at a region's cuts, and w = z̄ runs
// backward from those cuts moved by X. The least action is −ln of the averaged purity.
//
// A row of the job has several candidates, one for each shape of membrane. A
// candidate is made of one or two problems, which are the driver's members.
package saddles

import (
	"cmp"
	"math"

	"membrane/internal/run/work"
	"membrane/internal/solvers/region"
)

// Job is a saddle point for each K, width, T and X, in lattice units.
type Job struct {
	region.Layout
	K, X, T   []float64
	Refine    int     // divides every time step; 0 means 1
	Tolerance float64 // on the largest change that a sweep asks of w; 0 means DefaultTolerance
	MaxSweeps int     // 0 means DefaultMaxSweeps
	Pictures  bool    // keep the fields too; a run with a ledger always does
}

// The defaults.
const (
	DefaultTolerance = 1e-6
	DefaultMaxSweeps = 10000
)

const (
	leastTolerance, mostTolerance = 2e-7, 1e-3

	mostK      = 1
	leastTime  = 1e-6
	mostRefine = 64
	mostSweep  = 1e13 // site updates in one sweep: hours on a core

	rowBytes = 3000 // all that a row keeps but its picture
	coreRate = 6e8  // site updates in a second, with vector instructions

	smaller = "ask for fewer rows, a shorter time or a larger K"
)

// Validate refuses a job that is meaningless or too large.
func (j Job) Validate() error {
	switch {
	case len(j.K) == 0 || len(j.X) == 0 || len(j.T) == 0:
		return work.BadInput("the lists of {k}, {x} and {t} must not be empty")
	case j.Refine < 0 || j.Refine > mostRefine:
		return work.BadInput("{refine=%d} must be from 1 to %d", j.Refine, mostRefine)
	case j.Tolerance != 0 && !(j.Tolerance >= leastTolerance && j.Tolerance <= mostTolerance):
		return work.BadInput("{tol=%v} must be from %v, the rounding of the stored history, to %v", j.Tolerance, leastTolerance, mostTolerance)
	case j.MaxSweeps < 0:
		return work.BadInput("{max-sweeps=%d} must be positive", j.MaxSweeps)
	}
	for _, k := range j.K {
		if !(k >= 0) {
			return work.BadInput("K = %v must be zero or positive", k)
		}
		if k > mostK {
			return work.BadInput("K = %v is above %v, where the wall is narrower than one site", k, mostK)
		}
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
	if err := cmp.Or(j.Check(j.X), work.CheckMemory(j.count()*rowBytes, smaller)); err != nil {
		return err // before the rows are listed
	}
	problems := unsolved(j.rows(), nil)
	if err := j.demand(problems).Check(false); err != nil {
		return err
	}
	for _, p := range problems {
		if updates := p.sweepWork(); updates > mostSweep {
			return work.BadInput("%s and needs about %s of memory, but one sweep of it takes %.2g site updates, and the limit is %g: lower t or |x|, or raise K",
				p.describeHistory(), work.Bytes(p.bytes()), updates, mostSweep)
		}
	}
	return nil
}

func (j Job) count() float64 {
	return float64(len(j.K)) * float64(len(j.AllWidths())) * float64(len(j.T)) * float64(len(j.X))
}

// Demand counts work in site updates.
func (j Job) Demand() work.Demand { return j.demand(unsolved(j.rows(), nil)) }

func (j Job) demand(problems []problem) work.Demand {
	d := work.Demand{
		Kernel: work.SaddleKernel, Rate: coreRate, Rows: j.count(), Bytes: j.count() * rowBytes,
		Smaller: smaller, Faster: "the cost goes as T/K",
	}
	var all, largest float64
	for _, p := range problems {
		d.Work, all, largest = d.Work+p.expectedWork(), all+p.bytes(), max(largest, p.bytes())
		d.Width += p.bandWidth()
		if p.t > 0 {
			d.Trips += expectedSweeps * float64(p.passes()) * math.Ceil(p.rows()/float64(p.slabRows()))
		}
		d.Cores += max(1, p.bandWidth()/sitesPerCore)
		d.Records += sketchBytes
	}
	inFlight := max(largest, min(all, quickBytes))
	if all > 0 && !math.IsInf(all, 1) {
		d.Width *= inFlight / all
	}
	d.Bytes, d.Records = d.Bytes+inFlight, d.Records+inFlight
	if j.Pictures {
		d.Bytes += float64(len(problems))*sketchBytes + j.count()*pictureBytes
	}
	return d
}

func (j Job) tolerance() float64 { return cmp.Or(j.Tolerance, DefaultTolerance) }

func (j Job) sweepLimit() int { return cmp.Or(j.MaxSweeps, DefaultMaxSweeps) }
