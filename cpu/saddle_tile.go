package cpu

import "membrane/kernels"

const (
	sweepTileSites = 1024 // most sites in a tile
	sweepLeast     = 384
	sweepPassSteps = 32 // where a member has several tiles
)

// sweepPass is the steps from…to−1 of a member, all in one interval.
type sweepPass struct {
	*saddle
	interval, from, to int
}

// sweepTile is one worker's room to do a pass on part of a member.
type sweepTile struct {
	routine sweepRoutine // nil for portable Go
	room    [][]float64
	scalars [3]float64
}

// sweepRoutine is generated assembly for kernels.SweepRule.Step, but for the two
// ends. Its scalars are Hop, Gain and the fraction. It updates count sites and up
// to overrun more, and reads one on either side.
type sweepRoutine func(scalars *[3]float64, next, now, w, rise, attraction *float64, count int)

func newSweepTile(vectors *vectorSet) *sweepTile {
	return &sweepTile{routine: vectors.sweep, room: newRows(5, sweepTileSites+2*sweepPassSteps)}
}

// advance takes the sites from…to−1 through the pass. It starts from a halo of
// one site a step on either side, and the part that is still right shrinks by
// one a step, except at the two ends of the member.
func (t *sweepTile) advance(p *sweepPass, from, to int) {
	sites, rule := len(p.Row), &p.schedule[p.interval]
	origin, end := max(0, from-(p.to-p.from)), min(sites, to+(p.to-p.from))
	next, now, w, rise, attraction := t.room[0], t.room[1], t.room[2], t.room[3], t.room[4]
	copy(now, p.Row[origin:end])
	later := p.Guess[(p.interval+1)*sites:][origin:end]
	for i, earlier := range p.Guess[p.interval*sites:][origin:end] {
		w[i], rise[i] = float64(earlier), float64(later[i])-float64(earlier)
	}

	for step := p.from; step < p.to; step++ {
		first := max(0, from-(p.to-step)-origin) &^ (lineFloats - 1)
		last := min(end, to+(p.to-step)) - origin - 1
		if p.freeEnds && origin == 0 {
			now[0] = now[1]
		}
		if p.freeEnds && end == sites {
			now[end-origin-1] = now[end-origin-2]
		}
		rows := kernels.SweepRows{Next: next[first:], Now: now[first : last+1], W: w[first:], Rise: rise[first:], Attraction: attraction[first:]}
		t.step(rule, &rows, rule.Fraction(step))
		now, next = next, now
	}

	now[0], now[end-origin-1] = p.Row[origin], p.Row[end-1] // a halo's last site, or a fixed end
	now = now[from-origin : to-origin]
	copy(p.next[from:], now)
	if p.to == int(rule.To) {
		swept := p.Swept[(p.interval+1)*sites:][from:to]
		for i, u := range now {
			swept[i] = float32(u)
		}
	}
}

// step is rule.Step, but may leave rubbish in the rows' overrun.
func (t *sweepTile) step(rule *kernels.SweepRule, rows *kernels.SweepRows, fraction float64) {
	if t.routine == nil {
		rule.Step(rows, fraction)
		return
	}
	last := len(rows.Now) - 1
	t.scalars = [3]float64{rule.Hop, rule.Gain, fraction}
	t.routine(&t.scalars, &rows.Next[0], &rows.Now[0], &rows.W[0], &rows.Rise[0], &rows.Attraction[0], last+1)
	rows.Next[0], rows.Next[last] = rows.Now[0], rows.Now[last]
}
