package saddles

import "math"

// firstGuess has a wall of w running back from each cut whose stretches do not
// close. It widens by diffusion, and settles to the steady wall's place and slopes.
func (p problem) firstGuess(g grid, guess []float32) {
	m, single := p.motion(), p.width == 0
	if p.insideCloses || single && p.rightCloses {
		return
	}
	for row := range g.times {
		before := g.times[len(g.times)-1-row] // T − t
		wall := p.wallAt(m, before)
		values := g.rowOf(guess, row)
		for i := range values {
			y, w := float64(g.firstW[row]+i)+0.5-p.left, 1.0
			if !p.leftCloses {
				w = wall.at(y)
			}
			if !single && !p.rightCloses {
				w = min(w, dual(wall.at(y-p.width)))
			}
			values[i] = rounded(w)
		}
	}
}

// wall is w = tan(½ arctan exp(f)), where f has the steady wall's slope far on
// either side, and a knee between the two. With no skew it is the static wall.
type wall struct {
	centre, length float64 // in sites, from the cut at time 0
	slope, skew    float64 // f′ is slope + skew on the left and slope − skew on the right
	knee           float64 // its distance left of the centre; these three are in units of length
}

// wallAt is w's wall at a time before the end. The numbers are fits to solved
// saddles, and bear only on the number of sweeps. The wall soon stands 0.37
// separations ahead of the straight line between the cuts, and by symmetry half
// of one at T/2.
func (p problem) wallAt(m motion, before float64) wall {
	separation := m.separation * p.k // in l
	settled := 1 - exp(-min(50, before*p.k*p.k/math.FMA(0.011, separation, 0.036)))
	skew := float64(2 * math.Sqrt2 * m.fraction * settled) // v/8
	return wall{
		centre: math.FMA(m.separation*settled, math.FMA(0.26, before/p.t, 0.37), math.FMA(-m.speed, before, p.x)),
		length: min(1/math.Abs(p.k), 4.25*math.Sqrt(before)),
		slope:  math.Sqrt(math.FMA(skew, skew, 4)), skew: skew, knee: float64(0.6 * separation * settled),
	}
}

func (w wall) at(site float64) float64 {
	y := max(-30, min(30, (site-w.centre)/w.length))
	round := func(y float64) float64 { return math.Sqrt(math.FMA(y, y, 0.64)) }
	power := exp(math.FMA(w.slope, y, w.skew*(round(w.knee)-round(y+w.knee))))
	return power / (1 + math.Sqrt(math.FMA(power, power, 1)))
}

// exp is near e^y for |y| well below 512, in arithmetic that rounds alike on every machine.
func exp(y float64) float64 {
	power := (512 + y) / (512 - y)
	for range 8 {
		power = float64(power * power)
	}
	return power
}
