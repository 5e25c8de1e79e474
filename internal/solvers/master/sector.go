package master

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/support/machine"
	"membrane/internal/support/pool"
)

// sector is the strings of one parity, which the process conserves. Site i is bit
// i of a string, and a string's index in a vector leaves out bit 0.
type sector struct {
	Chain
	parity, terms int

	moments      []float64 // for each k so far, the flat profile of T_k(M) times the start
	older, newer []float64 // the last two of those vectors, until it is done
}

func (s *sector) size() int    { return 1 << (s.Sites - 1) }
func (s *sector) bytes() int   { return 2 * 8 * s.size() }
func (s *sector) reached() int { return len(s.moments) / s.profileLength() }

func (s *sector) Key() string {
	start := ""
	switch {
	case s.Paired:
		start = " paired"
	case s.Intervals:
		start = fmt.Sprintf(" from=%d to=%d", s.FairFrom, s.FairTo)
	}
	return fmt.Sprintf("k=%v master%s parity=%d", s.K, start, s.parity)
}

func (*sector) Cost() int64     { return 0 }
func (s *sector) Done() bool    { return s.reached() == s.terms }
func (s *sector) Left() float64 { return float64(s.terms-s.reached()) * float64(s.size()*s.Sites) }

func (s *sector) Restore(r work.Record) error {
	s.moments, s.older, s.newer = slices.Clip(r.Floats["moments"]), r.Floats["older"], r.Floats["newer"]
	if len(s.moments)%s.profileLength() != 0 || s.reached() > s.terms || !s.Done() && (len(s.older) != s.size() || len(s.newer) != s.size()) {
		s.moments = nil
		return work.ErrMisfit
	}
	return nil
}

func (s *sector) stringAt(index int) uint {
	return uint(index<<1 | (bits.OnesCount(uint(index))+s.parity)&1)
}

func (s *sector) start() []float64 {
	var occupied uint
	for _, site := range s.Occupied {
		occupied |= 1 << site
	}
	p, coins := make([]float64, s.size()), s.FairTo-s.FairFrom
	if s.Paired {
		coins = s.Sites / 2
	}
	for heads := range uint(1) << coins {
		x := occupied | heads<<s.FairFrom
		if s.Paired {
			x = 0
			for pair := range coins {
				x |= heads >> pair & 1 * 0b11 << (2 * pair)
			}
		}
		if bits.OnesCount(x)%2 == s.parity {
			p[x>>1] = math.Ldexp(1, -coins)
		}
	}
	return p
}

// stepper takes one sector at a time through the recurrence.
type stepper struct{ threads *pool.Pool }

func (stepper) Admit(s *sector) error {
	machine.MakeRoom(s.bytes())
	if len(s.moments) > 0 {
		s.older, s.newer = slices.Clone(s.older), slices.Clone(s.newer)
	} else {
		s.older, s.newer = make([]float64, s.size()), s.start()
		s.moments = s.profile(s.newer)
	}
	s.moments = slices.Grow(s.moments, (s.terms-s.reached())*s.profileLength())
	return nil
}

func (st stepper) Advance(moving []*sector, budget float64) (amount float64, _ error) {
	for s := moving[0]; !s.Done() && (amount == 0 || amount < budget); amount += float64(s.size() * s.Sites) {
		s.recur(st.threads, float64(min(s.reached(), 2)))
		s.older, s.newer = s.newer, s.older
		s.moments = append(s.moments, s.profile(s.newer)...)
	}
	return amount, nil
}

func (stepper) Save(s *sector) (work.Record, error) {
	machine.MakeRoom(s.bytes())
	return work.Record{Floats: map[string][]float64{
		"moments": slices.Clip(s.moments), "older": slices.Clone(s.older), "newer": slices.Clone(s.newer),
	}}, nil
}

func (stepper) Retire(s *sector) (work.Record, error) {
	s.older, s.newer = nil, nil
	return work.Record{Floats: map[string][]float64{"moments": s.moments}}, nil
}

func (st stepper) Close() error {
	st.threads.Close()
	return nil
}

// recur sets older to factor·M·newer − older.
func (s *sector) recur(threads *pool.Pool, factor float64) {
	older, newer, chunk := s.older, s.newer, min(s.size(), 1<<12)
	bonds, windows := uint(1)<<(s.Sites-1)-1, uint(1)<<max(0, s.Sites-3)-1
	swap, inversion := 1/s.clocks(), s.K*s.K/s.clocks()
	threads.Run(len(newer)/chunk, func(_, task int) {
		for i := task * chunk; i < (task+1)*chunk; i++ {
			x := s.stringAt(i)
			unlike := x ^ x>>1
			change := float64(swap*inflow(newer, i, unlike&bonds, 0b11)) +
				float64(inversion*inflow(newer, i, (unlike^unlike>>2)&windows, 0b1111))
			older[i] = float64(factor*(newer[i]+change)) - older[i]
		}
	})
}

// inflow sums p(neighbour) − p(i) over the moves that flip pattern at each of the places.
func inflow(p []float64, i int, places, pattern uint) (sum float64) {
	for here := p[i]; places != 0; places &= places - 1 {
		sum += p[uint(i)^(places&-places)*pattern>>1] - here
	}
	return sum
}
