package work

import "slices"

// leastTurn is the number of site updates that repays a call to a backend.
const leastTurn = 2e5

// Level is the most site updates that one member should do in the next call to a
// backend, when each wants so many before it needs the solver. It shares out the
// budget, and keeps one thread from going on long after the others have ended.
func Level(wants []float64, budget float64, workers int) float64 {
	sorted := slices.Sorted(slices.Values(wants))
	lastBusy := sorted[max(0, len(sorted)-workers)]
	return min(budget/float64(len(wants)), max(lastBusy, leastTurn))
}
