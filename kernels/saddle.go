package kernels

import (
	"fmt"
	"slices"
)

// History is the state of the search for a saddle point: fields over space and
// time, a row for each end of an interval. A field is linear in time between
// rows. Rows are stored as float32, which halves the memory and, since the action
// is stationary, does not show in it. All arithmetic is in float64.
type History struct {
	Guess []float32 // w = z̄, in which z is swept forward
	Plain []float32 // the last guess before momentum was added
	Swept []float32 // 1 − z as far as the sweep has come; row 0 is the initial state
	Row   []float64 // 1 − z where the sweep stands; its two ends are fixed
}

// Interval is the time between two rows of a history.
type Interval struct {
	Steps int // at least 1
	Dt    float64
}

// Saddle is one member of a batch of saddle points.
type Saddle struct {
	K         float64
	Intervals []Interval
	Start     History // the backend may keep and change it

	// FreeEnds makes the chain end one site inside each end of a row: the second
	// site takes its own u for the first's, and likewise at the other end.
	FreeEnds bool
}

// Check reports whether the history has the shape that the intervals call for.
func (s Saddle) Check() error {
	h := s.Start
	size := (len(s.Intervals) + 1) * len(h.Row)
	if len(h.Row) < 3 || len(s.Intervals) == 0 || len(h.Guess) != size || len(h.Plain) != size || len(h.Swept) != size {
		return fmt.Errorf("a history of %d, %d and %d values does not suit %d intervals on %d sites",
			len(h.Guess), len(h.Plain), len(h.Swept), len(s.Intervals), len(h.Row))
	}
	return nil
}

// SweepOrder asks for the steps From…To−1 of a member's sweep, where From is the
// number done so far. An order that ends the sweep also mixes the result into
// the guess, with the given momentum, and sets Row back to the initial state.
type SweepOrder struct {
	ID       int
	From, To int // From < To
	Momentum float64
}

// SaddleBatch is a set of members whose histories stay with the backend. One
// goroutine at a time may use it.
type SaddleBatch interface {
	// Add returns the new member's ID, or an error that matches ErrFull.
	Add(Saddle) (int, error)
	// Advance carries out the orders, at most one a member, and sets residuals[i]
	// for each order i that ends a sweep; see History.Mix.
	Advance(orders []SweepOrder, residuals []float64) error
	// History returns a member's state, to be read before the batch's next call.
	History(id int) (History, error)
	// Remove frees a member. Its ID may be given out again.
	Remove(id int) error
	Close() error
}

// SaddleEngine runs the sweeps of the finite-time saddle point.
type SaddleEngine interface {
	NewSaddleBatch() (SaddleBatch, error)
}

// SweepRule is an interval as the sweep uses it.
type SweepRule struct {
	From, To  int64   // its steps, counted from the start of the sweep
	Hop, Gain float64 // 4 dt and 16 K² dt
	Share     float64 // a step's part of the interval
}

// Schedule is a whole sweep.
type Schedule []SweepRule

// Schedule prepares the member's intervals.
func (s Saddle) Schedule() Schedule {
	schedule := make(Schedule, len(s.Intervals))
	var done int64
	for i, interval := range s.Intervals {
		steps := int64(interval.Steps)
		schedule[i] = SweepRule{done, done + steps, 4 * interval.Dt, 16 * s.K * s.K * interval.Dt, 1 / float64(steps)}
		done += steps
	}
	return schedule
}

// Steps is the length of the sweep.
func (s Schedule) Steps() int { return int(s[len(s)-1].To) }

// At is the interval that holds a step.
func (s Schedule) At(step int) int {
	i, _ := slices.BinarySearchFunc(s, int64(step), func(r SweepRule, step int64) int {
		if r.To <= step {
			return -1
		}
		return 1
	})
	return i
}

// Check reports whether an order lies within the sweep.
func (s Schedule) Check(order SweepOrder) error {
	if order.From < 0 || order.To <= order.From || order.To > s.Steps() {
		return fmt.Errorf("steps %d to %d are no part of a sweep of %d", order.From, order.To, s.Steps())
	}
	return nil
}
