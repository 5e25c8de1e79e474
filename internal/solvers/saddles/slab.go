package saddles

import (
	"slices"

	"membrane/kernels"
)

// slab is the part of a pass that the backend holds: a run of intervals, on the
// sites that the band covers during them. The kernel only sweeps it. A last
// interval that is never reached keeps the kernel's own mixing out.
type slab struct {
	loaded bool
	id     int

	firstRow, lastRow  int
	firstStep, endStep int // counted as the member's step is
	kept               int // the last row that the result has
	from, to           int // sites
	ghosts             int // 1 if the chain's ends are free, and the slab has a site beyond each

	guess, swept []float32
}

// slabRows is the number of intervals in a slab. A band moves by up to 3 l in them.
func (p problem) slabRows() int {
	if p.bandWidth() < p.sites() {
		return 16
	}
	return 512
}

// cutSlab makes the slab that holds the member's next step.
func (m *member) cutSlab() kernels.Saddle {
	_, step := m.place()
	s, rows := &m.slab, m.slabRows()
	s.kept = m.schedule.At(step)
	s.firstRow = s.kept / rows * rows
	s.lastRow = min(s.firstRow+rows, len(m.intervals))
	s.firstStep, s.endStep = m.step-step+int(m.schedule[s.firstRow].From), m.step-step+int(m.schedule[s.lastRow-1].To)
	s.from, s.to = m.firstZ[s.firstRow], m.firstZ[s.lastRow]+m.band
	if !m.endless() {
		s.ghosts = 1
	}
	size := (s.lastRow - s.firstRow + 2) * s.sites()
	s.guess, s.swept = slices.Grow(s.guess[:0], size)[:size], slices.Grow(s.swept[:0], size)[:size]

	through := m.guess
	if m.step > step {
		through = m.back
	}
	for row := s.firstRow; row <= s.lastRow; row++ {
		m.spread(through, row, s.from, s.row(s.guess, row))
	}
	row := make([]float64, s.sites())
	copy(row[s.ghosts:], m.row[s.from:s.to])
	return kernels.Saddle{
		K: m.k, FreeEnds: s.ghosts > 0,
		Intervals: append(slices.Clone(m.intervals[s.firstRow:s.lastRow]), kernels.Interval{Steps: 1}),
		Start:     kernels.History{Guess: s.guess, Plain: s.guess, Swept: s.swept, Row: row},
	}
}

func (s *slab) sites() int { return s.to - s.from + 2*s.ghosts }

// row is the sites from…to−1 in a row of one of the slab's histories.
func (s *slab) row(history []float32, row int) []float32 {
	return history[(row-s.firstRow)*s.sites()+s.ghosts:][:s.to-s.from]
}

// collect takes what the backend has swept of the slab so far.
func (m *member) collect(h kernels.History) {
	s := &m.slab
	copy(m.row[s.from:s.to], h.Row[s.ghosts:])
	reached := s.lastRow
	if _, step := m.place(); m.step < s.endStep {
		reached = m.schedule.At(step)
	}
	for ; s.kept < reached; s.kept++ {
		m.keepRow(s.kept+1, s.row(h.Swept, s.kept+1)[m.firstZ[s.kept+1]-s.from:])
	}
}
