package work

import "time"

// sliceTime is how long a slice of work should last: short beside the 2 s
// allowed for a checkpoint after a signal, long beside the cost of a call.
const sliceTime = 100 * time.Millisecond

// Pace sizes slices of work from the speed seen so far. Results must never
// depend on where the slices end.
type Pace struct{ budget float64 }

// NewPace starts from an amount of work that is quick on any backend.
func NewPace(first float64) *Pace { return &Pace{budget: first} }

// Budget is the amount of work to ask for next.
func (p *Pace) Budget() float64 { return p.budget }

// Took records the time that an amount of work needed.
func (p *Pace) Took(amount float64, elapsed time.Duration) {
	if amount > 0 {
		fitting := amount * float64(sliceTime) / float64(max(elapsed, time.Microsecond))
		p.budget = min(fitting, 4*p.budget)
	}
}
