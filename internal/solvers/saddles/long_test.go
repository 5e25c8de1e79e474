//go:build long

package saddles

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"membrane/internal/solvers/region"
)

// Each row is held to the least action of all shapes, solved on the whole chain
// with no bound, no split and no mirror image.
func TestLongBoundsAndSplitsLoseNoSaddle(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		k := []float64{0, 0.05, 0.1, 0.2, 0.2, 0.5}[random.IntN(6)]
		length := 1 / max(k, 0.05)
		sites, time := 1+int(length*math.Exp(4.5*random.Float64()-1)), length*length*math.Exp(5.5*random.Float64()-5)
		layout, width := region.Layout{Observable: region.State, Sites: sites}, 0
		if random.IntN(2) == 0 {
			width = 1 + random.IntN(sites)
			layout.Widths = []int{width}
		}
		x, copies := random.IntN(sites-width+1), 2.0
		if random.IntN(3) > 0 {
			layout.Observable, layout.Cut = region.Operator, new(random.IntN(sites-width+1))
			x, copies = x-*layout.Cut, 1
		}
		r := layout.At(float64(x), width)
		var problems []problem
		for m := range r.Membranes() {
			p := problem{k: k, x: math.Abs(r.Shift), t: copies * time, refine: 1, left: r.Cuts()[0] + min(0, r.Shift), width: float64(width)}
			p.right = float64(sites) - p.left - p.width - p.x
			p.leftCloses, p.insideCloses, p.rightCloses = m.Left || r.OneCut && m.Inside, !r.OneCut && m.Inside, m.Right
			problems = append(problems, p)
		}
		least := math.Inf(1)
		for _, m := range solveProblems(t, problems...) {
			least = min(least, m.parts.Sum()/copies)
		}
		job := within(layout, at(k, float64(x), time))
		near(t, fmt.Sprintf("1 + S₂ of %+v at K = %v, T = %v", r, k, time), 1+s2(t, job), 1+least, 3e-5)
	}
}
