package saddles

import (
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/units"
)

// candidate is the saddle point that one shape of membrane leads to. Its action
// is the sum of its pieces'. Bounds are on the operator's action.
type candidate struct {
	shape  region.Shape
	pieces []piece

	// No saddle of this shape has less action than low. A search that ends below
	// it has fallen into another candidate's saddle.
	low float64
	// The least action of all is at most high.
	high float64
}

// piece is a problem, and the way that it lies on the chain.
type piece struct {
	problem
	origin float64 // the place of the problem's left end

	mirrored bool // in space
	reversed bool // in time, which exchanges z and w
	dual     bool // 0 and 1 are exchanged
}

// slack, in margins, allows for what a saddle gains at each cut by feeling another
// or the chain's end. It is empirical, and TestLongBoundsAndSplitsLoseNoSaddle checks it.
const slack = 0.1

// candidates lists the shapes for a region. The problem gives K, T and the grid.
func candidates(p problem, r region.Region) (all []candidate) {
	p.x = math.Abs(r.Shift)
	// √(g(0)² + 0.64 a²) ≤ g(a) ≤ √(g(0)² + a²), and the lattice lowers E(0) by
	// 2K²/9. A wall's two ends cost at most the free chain's action, or 0.1 l.
	static, moved := 2*p.k*p.t, units.Entropy*p.x
	low := max(moved, math.Hypot(static, 0.8*moved)*(1-p.k*p.k/2))
	high := math.Hypot(static, moved) + min(0.71*math.Sqrt(p.t), 0.1/math.Abs(p.k))
	for m := range r.Membranes() {
		all = append(all, candidate{
			shape: m.Shape, pieces: cutPieces(p, r, m),
			low:  m.Cost(low, 2*units.Entropy) - slack*p.margin()*float64(len(r.Cuts())),
			high: m.Cost(high, 2*units.Entropy),
		})
	}
	return all
}

// cutPieces splits a candidate where its walls are too far apart to feel each
// other, and drops the sites that are far from all of them.
func cutPieces(p problem, r region.Region, m region.Membrane) []piece {
	lost, gained := min(0, r.Shift), max(0, r.Shift)
	outside := func(sites float64, closes bool) stretch {
		if closes {
			return stretch{sites, true}
		}
		return stretch{min(sites, p.margin()), false}
	}
	left, right := outside(r.From+lost-r.First, m.Left), outside(r.End-r.To-gained, m.Right)
	hasLeft, hasRight := !r.OneCut && r.From+gained > r.First, r.To+lost < r.End
	inside := stretch{r.To - r.From, m.Inside}
	place := func(cut float64, rises bool, left, inside, right stretch) piece {
		return p.place(cut, r.Shift < 0, rises, left, inside, right)
	}
	first := func() piece { return place(r.From, true, left, stretch{}, outside(inside.sites, m.Inside)) }
	second := func(sites float64) piece { return place(r.To, r.OneCut, outside(sites, m.Inside), stretch{}, right) }

	motion := p.motion()
	apart := min(p.x, motion.separation+p.x-motion.speed*p.t) // z's wall and w's
	switch {
	case !hasRight && !hasLeft || r.To+gained == r.First:
		return nil
	case !hasLeft:
		return []piece{second(inside.sites + lost)}
	case !hasRight:
		return []piece{first()}
	case !m.Inside && inside.sites >= 2*p.margin()+apart:
		return []piece{first(), second(inside.sites)}
	}
	return []piece{place(r.From, true, left, inside, right)}
}

// stretch is a run of sites that no cut passes.
type stretch struct {
	sites  float64
	closes bool
}

// place makes the piece whose first cut lies at cut at time 0, and moves to the
// left or right. Across that cut z rises or falls. Mirror images, reversals and
// complements share one problem, in which a stretch that closes is on the right.
func (p problem) place(cut float64, leftward, rises bool, left, inside, right stretch) piece {
	q := piece{origin: cut - left.sites, mirrored: leftward}
	if leftward {
		q.origin -= p.x
	}
	if left != right {
		q.mirrored = left.closes && !right.closes || left.closes == right.closes && left.sites > right.sites
	}
	p.width, p.insideCloses = inside.sites, inside.closes
	if q.mirrored {
		q.origin += left.sites + p.width + p.x + right.sites
		left, right = right, left
	}
	p.left, p.leftCloses, p.right, p.rightCloses = left.sites, left.closes, right.sites, right.closes
	q.problem, q.reversed, q.dual = p, p.x > 0 && q.mirrored != leftward, p.width == 0 && rises == q.mirrored
	return q
}

// row is one line of the job's table.
type row struct {
	k, x, t    float64
	width      int
	candidates []candidate
}

// rows lists the job's rows, with X changing fastest, then T, width and K. A
// state obeys z = z̄ at t = 0, as the operator at X = 0 does halfway through, so
// it is that one's second half.
func (j Job) rows() (rows []row) {
	for _, k := range j.K {
		for _, width := range j.AllWidths() {
			for _, t := range j.T {
				p := problem{k: k, t: math.Abs(t), refine: float64(max(1, j.Refine))}
				if j.Observable == region.State {
					p.t *= 2
				}
				for _, x := range j.X {
					rows = append(rows, row{k, x, t, width, candidates(p, j.At(x, width))})
				}
			}
		}
	}
	return rows
}

// outcome adds up a candidate's pieces. It is not known until all are solved.
func (c candidate) outcome(solved map[problem]*member) (o Outcome, known bool) {
	o.Shape, o.Status = c.shape, work.Converged
	for _, piece := range c.pieces {
		m := solved[piece.problem]
		if m == nil {
			return o, false
		}
		if !m.converged {
			nan := math.NaN()
			return Outcome{c.shape, m.status(), Parts{nan, nan, nan}, m.sweeps, m.residual}, true
		}
		o.Parts, o.Sweeps, o.Residual = o.Parts.plus(m.parts, 1), max(o.Sweeps, m.sweeps), max(o.Residual, m.residual)
	}
	return o, true
}

// contenders are the candidates that their bounds do not exclude. Should the
// saddles found so far lie above the estimate, more come in.
func (r row) contenders(solved map[problem]*member) []candidate {
	estimate, least := math.Inf(1), math.Inf(1)
	for _, c := range r.candidates {
		estimate = min(estimate, c.high)
	}
	within := func(limit float64) []candidate {
		return slices.DeleteFunc(slices.Clone(r.candidates), func(c candidate) bool { return c.low > limit })
	}
	first := within(estimate)
	for _, c := range first {
		o, known := c.outcome(solved)
		if !known || o.Status.Failed() {
			return first
		}
		least = min(least, o.Parts.Sum())
	}
	return within(max(estimate, least))
}

// unsolved lists, each once, the problems that the rows still need.
func unsolved(rows []row, solved map[problem]*member) (problems []problem) {
	listed := map[problem]bool{}
	for _, r := range rows {
		for _, c := range r.contenders(solved) {
			for _, piece := range c.pieces {
				if p := piece.problem; solved[p] == nil && !listed[p] {
					problems, listed[p] = append(problems, p), true
				}
			}
		}
	}
	return problems
}
