package saddles

import (
	"math"
	"slices"

	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// emptyHistory has z's sharp wall, and no guess yet.
func (p problem) emptyHistory(rows int) kernels.History {
	sites := int(p.sites())
	h := kernels.History{
		Guess: make([]float32, rows*sites),
		Plain: make([]float32, rows*sites),
		Swept: make([]float32, rows*sites),
		Row:   make([]float64, sites),
	}
	for i := range int(p.margin()) {
		h.Swept[i], h.Row[i] = 1, 1
	}
	return h
}

// firstHistory guesses that w's wall runs straight back from X, no faster than
// v_c, and widens by diffusion until it is as wide as the static wall.
func (p problem) firstHistory(intervals []kernels.Interval) kernels.History {
	times := rowTimes(intervals)
	h := p.emptyHistory(len(times))
	speed := min(p.x/p.t, units.CriticalSpeed(p.k))
	for row, guess := range slices.Collect(slices.Chunk(h.Guess, len(h.Row))) {
		before := times[len(times)-1-row] // T − t
		centre := math.FMA(-speed, before, p.margin()+p.x-0.5)
		width := min(0.4/math.Abs(p.k), 1.7*math.Sqrt(before))
		for i := range guess {
			guess[i] = logistic((float64(i) - centre) / width)
		}
	}
	copy(h.Plain, h.Guess)
	return h
}

// logistic is near 1/(1 + exp(−y)), in arithmetic that rounds alike on every machine.
func logistic(y float64) float32 {
	if y < -80 {
		return 0
	}
	if y > 20 {
		return 1
	}
	power := (2048 - y) / (2048 + y)
	for range 10 {
		power = float64(power * power)
	}
	return float32(1 / (1 + power))
}
