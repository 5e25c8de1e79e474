package pipeline

import (
	"cmp"
	"slices"

	"membrane/cpu/gen/vector"
)

const (
	// rounds is how often a loop is unrolled, to spread the cost of moving the
	// live values back to the registers that it starts with.
	rounds = 4

	// In cycles: between two operations on one vector, and until a result is ready.
	issueGap, latency, divisionLatency = 2, 4, 13
)

// compile gives a loop's instructions, with as many invariants in registers as leave
// room for the values in flight. The others are whole vectors on the stack.
func (l *Loop) compile(set vector.Set) (code []instruction, stackBytes int) {
	period := l.setTimes()/l.stages + 1
	order := slices.Clone(l.operations)
	slices.SortStableFunc(order, func(a, b *node) int { return cmp.Compare(a.time%period, b.time%period) })

	for pinned := len(l.invariants); pinned >= 0; pinned-- {
		e := newEmitter(l, set, pinned)
		// In round r, an operation of stage s works on vector r − s.
		round := func(r int) {
			for _, n := range order {
				if index := r - n.time/period; index >= 0 {
					e.emit(n, index)
				}
			}
		}
		for r := range l.stages - 1 {
			round(r)
		}
		homes := slices.Clone(e.live)
		e.add(top, place{})
		for r := range rounds {
			round(l.stages - 1 + r)
			e.add(leave, place{})
		}
		e.restore(homes)
		e.add(repeat, place{})
		if !e.exhausted {
			return e.code, e.stackBytes
		}
	}
	panic("too many values in flight in " + l.name)
}

// setTimes spaces the operations of one vector, in order, and returns the last time.
func (l *Loop) setTimes() int {
	now := 0
	for _, n := range l.operations {
		now += issueGap
		for _, x := range n.operands {
			switch {
			case x.kind == div:
				now = max(now, x.time+divisionLatency)
			case !x.isInput():
				now = max(now, x.time+latency)
			}
		}
		n.time = now
	}
	return now
}
