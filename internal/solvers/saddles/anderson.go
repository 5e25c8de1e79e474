package saddles

import "membrane/kernels"

// depth is the number of earlier sweeps that have a say in the next guess.
const depth = 4

// anderson is Anderson's acceleration of w ← w + gap. It finds the mixture of the
// last guesses that has the least gap, and steps on from there. Every sum has a
// fixed order, and a product that is not exact is rounded before it is added, so
// the guesses have the same bits on every machine.
type anderson struct {
	gaps     [][]float32 // the oldest first
	moves    [][]float32 // the change in w + gap from each sweep to the next; the newest lacks the next gap
	overlaps [][]float64 // overlaps[i][j] is gaps[i]·gaps[j], for j ≤ i
}

// step changes the guess, given its gap. It keeps the gap, and returns another
// history in its place. A momentum above 0 makes the step Nesterov's.
func (a *anderson) step(guess, gap []float32, momentum float64) (spare []float32) {
	past := len(a.gaps)
	if past > 0 {
		for i, move := range a.moves[past-1] {
			a.moves[past-1][i] = move + gap[i]
		}
	}
	a.gaps = append(a.gaps, gap)
	for i := len(a.overlaps); i <= past; i++ {
		a.overlaps = append(a.overlaps, nil)
		for _, earlier := range a.gaps[:i+1] {
			a.overlaps[i] = append(a.overlaps[i], dot(a.gaps[i], earlier))
		}
	}
	weights, moves := a.weights(momentum), a.moves
	var move []float32
	if past < depth {
		spare, move = make([]float32, len(gap)), make([]float32, len(gap))
	} else {
		spare, move = a.gaps[0], a.moves[0]
		a.gaps, a.moves, a.overlaps = a.gaps[1:], a.moves[1:], a.overlaps[1:]
		for i := range a.overlaps {
			a.overlaps[i] = a.overlaps[i][1:]
		}
	}
	var used [depth][]float32
	for j := range used {
		if used[j] = gap; j < past { // the others have no weight
			used[j] = moves[j]
		}
	}
	for i, w := range guess {
		plain, back := float64(w)+float64(gap[i]), 0.0
		for j := range depth {
			back += float64(weights[j] * float64(used[j][i]))
		}
		next := plain - back
		if next < 0 {
			next = 0
		} else if next > 1 {
			next = 1
		}
		guess[i] = rounded(next)
		move[i] = rounded(float64(guess[i]) - plain)
	}
	a.moves = append(a.moves, move)
	return spare
}

// weights minimise |gapₙ − Σ weightⱼ (gapⱼ₊₁ − gapⱼ)|.
func (a *anderson) weights(momentum float64) (weights [depth]float64) {
	n := len(a.gaps) - 1
	if momentum > 0 {
		weights[n-1] = -momentum
		return weights
	}
	overlap := func(i, j int) float64 { return a.overlaps[max(i, j)][min(i, j)] }
	var normal [depth][depth + 1]float64 // the normal equations, with their right side last
	for i := range n {
		for j := range n {
			normal[i][j] = overlap(i+1, j+1) - overlap(i+1, j) - overlap(i, j+1) + overlap(i, j)
		}
		normal[i][i] += float64(1e-9 * (overlap(i, i) + overlap(i+1, i+1)))
		normal[i][depth] = overlap(i+1, n) - overlap(i, n)
	}
	for pivot := range n {
		for i := range n {
			if factor := normal[i][pivot] / normal[pivot][pivot]; i != pivot {
				for j, value := range normal[pivot] {
					normal[i][j] -= float64(factor * value)
				}
			}
		}
	}
	ahead := overlap(n, n) // the step's overlap with the gap
	for j := range n {
		weights[j] = normal[j][depth] / normal[j][j]
		ahead -= float64(weights[j] * dot(a.gaps[n], a.moves[j]))
	}
	// A step against the gap leads to a barrier between two saddles, or to the
	// least gap where a saddle has just ceased to exist. Coast on instead.
	if !(ahead > 0) && n > 0 {
		weights = [depth]float64{}
		weights[n-1] = -1
	}
	return weights
}

// dot's products are exact.
func dot(a, b []float32) float64 {
	var even, odd float64
	for b = b[:len(a)]; len(a) >= 2; a, b = a[2:], b[2:] {
		even += float64(a[0]) * float64(b[0])
		odd += float64(a[1]) * float64(b[1])
	}
	if len(a) == 1 {
		even += float64(a[0]) * float64(b[0])
	}
	return even + odd
}

// rounded is a value as a history holds it, which is never subnormal.
func rounded(value float64) float32 { return float32(value + kernels.SweepFloor - kernels.SweepFloor) }
