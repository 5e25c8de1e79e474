package saddles

import (
	"math"
	"math/bits"

	"membrane/internal/run/work"
)

// member is one problem's progress. A sweep runs z forward through a guess of w,
// and gives a result for w: z's reflection, or a second pass backward through z.
type member struct {
	problem
	job *Job

	sweeps, step int     // done, and done of the next
	residual     float64 // the largest gap between the last result and its guess
	converged    bool
	parts        Parts
	sketch       []float32

	saved   *work.Record // until it is admitted
	*search              // while it is in flight
}

// search is the state of the iteration.
type search struct {
	grid
	guess, result []float32
	back          []float32 // the first of two passes' result: z, with time reversed
	row           []float64 // 1 − z on the whole chain, where the pass stands
	past          anderson
	slab          slab
}

func newMember(p problem, job *Job) *member {
	m := &member{problem: p, job: job, converged: p.t == 0}
	if m.converged {
		m.parts.Boundary = p.instantAction()
	}
	return m
}

func (m *member) Done() bool {
	return m.converged || m.blewUp() || m.step == 0 && m.sweeps >= m.job.sweepLimit()
}

// blewUp reports whether a sweep has left the range 0…1 of the fields far behind.
func (m *member) blewUp() bool { return !(m.residual <= 2) }

func (m *member) status() work.Status {
	switch {
	case m.converged:
		return work.Converged
	case m.blewUp():
		return work.BlowUp
	}
	return work.SweepCap
}

func (m *member) Left() float64 {
	sweeps := max(expectedSweeps-float64(m.sweeps), 2+0.1*float64(m.sweeps))
	return max(0, sweeps*m.sweepWork()-float64(m.step)*m.bandWidth())
}

func (m *member) newSearch() *search {
	s := &search{grid: m.newGrid()}
	s.guess, s.result, s.row = s.newHistory(), s.newHistory(), make([]float64, s.chain)
	if m.passes() == 2 {
		s.back = s.newHistory()
	}
	return s
}

// place is the pass that the member is in, and the steps done of it.
func (m *member) place() (pass, step int) {
	return m.step / m.schedule.Steps(), m.step % m.schedule.Steps()
}

// prepare does the work between two passes, or before the first.
func (m *member) prepare() {
	switch {
	case m.search == nil:
		m.search = m.newSearch()
		m.firstGuess(m.grid, m.guess)
	case m.step < m.passes()*m.schedule.Steps():
		m.back, m.result = m.result, m.back
	default:
		m.sweeps, m.step = m.sweeps+1, 0
		if m.mix(); m.converged {
			return
		}
	}
	m.startPass()
}

// startPass puts in the sharp walls.
func (m *member) startPass() {
	pass, _ := m.place()
	from, to := int(m.left)+pass*int(m.x), m.chain
	if m.width > 0 {
		to = from + int(m.width)
	}
	for i := range m.row {
		if m.row[i] = 1; from <= i && i < to {
			m.row[i] = 0
		}
	}
	start := make([]float32, m.band)
	for i := range start {
		start[i] = float32(m.row[m.firstZ[0]+i])
	}
	m.keepRow(0, start)
}

// keepRow stores a row of 1 − z as the result that it gives for the opposite time.
func (m *member) keepRow(row int, u []float32) {
	result := m.rowOf(m.result, len(m.intervals)-row)
	if !m.endless() {
		for i := range result {
			result[i] = 1 - u[i]
		}
		return
	}
	for i := range result {
		u := float64(u[len(result)-1-i])
		result[i] = float32(u / (2 - u))
	}
}

// mix ends a sweep: it finds the action, or else the next guess.
func (m *member) mix() {
	var largest uint32 // the bits of sizes are in the order of the sizes, with NaN last
	for i, w := range m.guess {
		largest = max(largest, math.Float32bits(m.result[i]-w)&^(1<<31))
	}
	m.residual = float64(math.Float32frombits(largest))
	if m.converged = m.residual <= m.job.tolerance(); m.converged {
		f := m.fields(m.grid, m.result, m.back)
		if m.parts = f.action(m.k); m.job.Pictures {
			m.sketch = m.downsample(&f)
		}
		return
	}
	if m.blewUp() {
		m.residual = math.NaN()
		return
	}
	// A reflection gives the sweep eigenvalues down to −1, so only a share of its gap is taken.
	gap, share := m.result, float32(1)
	if m.passes() == 1 {
		share = 0.6
	}
	for i, w := range m.guess {
		gap[i] = share * (gap[i] - w)
	}
	momentum := m.momentum()
	if m.endless() && m.residual < shapedResidual && momentum == 0 {
		f := m.fields(m.grid, m.guess, nil)
		m.straighten(&f, gap)
	}
	m.result = m.past.step(m.guess, gap, momentum)
}

// momentum is 0 where Anderson's method leads. That can circle for ever, as when
// the lattice pins a narrow wall. So after 64 sweeps it takes turns, of doubling
// length, with Nesterov's momentum, which is slow but goes downhill.
func (m *member) momentum() float64 {
	turn := bits.Len(uint(m.sweeps / 64))
	if turn%2 == 0 {
		return 0
	}
	done := float64(m.sweeps - 32<<turn + 1)
	return done / (done + 9)
}
