package region

import (
	"iter"
	"math"
)

// Shape names a way in which a membrane parts a region from the rest. A stretch
// of the chain closes when the walls at its ends meet each other or the chain's end.
type Shape string

// The shapes.
const (
	Walls            Shape = "walls"             // a wall runs from each cut through all of time
	RegionCloses     Shape = "region-closes"     // no wall does
	ComplementCloses Shape = "complement-closes" // likewise
	LeftCloses       Shape = "left-closes"       // the stretch left of an interval; its right wall stays
	RightCloses      Shape = "right-closes"      // the stretch right of it
)

// Membrane is one shape for one region.
type Membrane struct {
	Shape Shape
	Walls int     // that run through all of time
	Sites float64 // in the stretches that close, as a mean of time 0 and the end

	Left, Inside, Right bool // which stretches close
}

// Membranes lists the shapes that compete, Walls first. A cut that stays at an
// end of the chain is none.
func (r Region) Membranes() iter.Seq[Membrane] {
	left, inside, right := r.From-r.First+r.Shift/2, r.To-r.From, r.End-r.To-r.Shift/2
	if r.OneCut {
		left, inside = 0, inside+r.Shift/2
	}
	walls := 0
	for _, outside := range []float64{left, right} {
		if outside > 0 && inside > 0 {
			walls++
		}
	}
	all := []Membrane{
		{Shape: Walls, Walls: walls},
		{Shape: RegionCloses, Sites: inside, Inside: true},
		{Shape: ComplementCloses, Sites: left + right, Left: left > 0, Right: right > 0},
		{Shape: LeftCloses, Walls: 1, Sites: left, Left: true},
		{Shape: RightCloses, Walls: 1, Sites: right, Right: true},
	}[:1+2*walls]
	return func(yield func(Membrane) bool) {
		for _, m := range all {
			if !math.IsInf(m.Sites, 1) && !yield(m) {
				return
			}
		}
	}
}

// Cost is the membrane's S₂, given that of one wall and that of a site that closes.
func (m Membrane) Cost(wall, site float64) float64 { return float64(m.Walls)*wall + m.Sites*site }

// MinimalCut is the cheapest membrane, and of equals the first.
func (r Region) MinimalCut(wall, site float64) (best Membrane) {
	for m := range r.Membranes() {
		if m.Shape == Walls || m.Cost(wall, site) < best.Cost(wall, site) {
			best = m
		}
	}
	return best
}
