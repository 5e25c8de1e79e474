// Package region says which sites an entanglement is asked of, and in which ways
// a membrane can part them from the rest. Sites count from 0, and a cut at c has
// the sites below c on its left.
package region

import (
	"math"
	"slices"

	"membrane/internal/run/work"
)

// Observable is whose entanglement is wanted.
type Observable string

// The observables.
const (
	Operator Observable = "operator" // of the evolution operator
	State    Observable = "state"    // of a state after a quench
)

// farthest keeps sums of places whole in a float64.
const farthest = 1e15

// Layout places a region for each X and width. A state's is the sites below X,
// or X to X + width − 1. The operator's is the sites below Cut, or Cut to
// Cut + width − 1, at time 0, and is moved by X at the end.
type Layout struct {
	Observable Observable // "" means Operator
	Sites      int        // 0 means an endless chain
	Cut        *int       // nil means Sites/2
	Widths     []int      // none means all sites below the cut
}

// Region is the sites From to To − 1 at time 0, on a chain of the sites First to
// End − 1. Those that an endless chain lacks are infinite.
type Region struct {
	First, From, To, End float64

	Shift  float64 // how far its cuts have moved at the end; 0 for a state
	OneCut bool    // From is the chain's left end, and does not move
}

// AllWidths is Widths, or else the one width 0, which stands for a single cut.
func (l Layout) AllWidths() []int {
	if len(l.Widths) == 0 {
		return []int{0}
	}
	return l.Widths
}

// At is the region of one row.
func (l Layout) At(x float64, width int) Region {
	r := Region{First: math.Inf(-1), From: x, End: math.Inf(1), OneCut: width == 0}
	if l.Sites > 0 {
		r.First, r.End = 0, float64(l.Sites)
	}
	if l.Observable != State {
		r.From, r.Shift = float64(l.Sites/2), x
		if l.Cut != nil {
			r.From = float64(*l.Cut)
		}
	}
	if r.To = r.From + float64(width); r.OneCut {
		r.From = r.First
	}
	return r
}

// Validate refuses a layout that has no meaning at any X.
func (l Layout) Validate() error {
	switch {
	case l.Observable != "" && l.Observable != Operator && l.Observable != State:
		return work.BadInput("unknown {observable} %q: choose operator or state", l.Observable)
	case l.Sites < 0 || float64(l.Sites) > farthest:
		return work.BadInput("{sites=%d} must be from 1 to %g; without it the chain is endless", l.Sites, farthest)
	case l.Cut != nil && l.Observable == State:
		return work.BadInput("{cut} is the operator's cut at time 0, and a state has none: place its region with {x}")
	case l.Cut != nil && math.Abs(float64(*l.Cut)) > farthest:
		return work.BadInput("{cut=%d} is beyond the limit of ±%g", *l.Cut, farthest)
	}
	for _, width := range l.Widths {
		if width < 1 || float64(width) > farthest {
			return work.BadInput("{width=%d} must be from 1 to %g: an interval cannot be empty", width, farthest)
		}
	}
	return nil
}

// Check refuses, beyond what Validate does, a region that leaves the chain at one
// of the X, which must be finite. A cut may lie at an end of the chain.
func (l Layout) Check(xs []float64) error {
	if err := l.Validate(); err != nil {
		return err
	}
	if len(xs) == 0 {
		return work.BadInput("the list of {x} is empty")
	}
	width := slices.Max(l.AllWidths())
	if r := l.At(0, width); l.Observable != State && !r.fitsAt(0) {
		if r.OneCut {
			return work.BadInput("the cut %v is off the chain, whose cuts are 0 to %d", r.To, l.Sites)
		}
		return work.BadInput("from the cut %v, {width=%d} reaches off the chain, whose cuts are 0 to %d: change {cut} or {width}", r.From, width, l.Sites)
	}
	for _, x := range []float64{slices.Min(xs), slices.Max(xs)} {
		switch r := l.At(x, width); {
		case r.Fits():
		case !r.OneCut:
			return work.BadInput("X = %v and {width=%d} give the sites %v to %v, off the chain, whose sites are 0 to %d", x, width, r.From+r.Shift, r.To+r.Shift-1, l.Sites-1)
		case l.Observable == State:
			return work.BadInput("X = %v is off the chain, whose cuts are 0 to %d", x, l.Sites)
		default:
			return work.BadInput("X = %v puts the second cut at %v, off the chain, whose cuts are 0 to %d", x, r.To+x, l.Sites)
		}
	}
	return nil
}

// Cuts are the one or two places that bound the region at time 0.
func (r Region) Cuts() []float64 {
	if r.OneCut {
		return []float64{r.To}
	}
	return []float64{r.From, r.To}
}

// Fits reports whether the region lies on the chain at both ends of time.
func (r Region) Fits() bool { return r.fitsAt(0) && r.fitsAt(r.Shift) }

func (r Region) fitsAt(shift float64) bool {
	return r.Cuts()[0]+shift >= r.First && r.To+shift <= r.End
}
