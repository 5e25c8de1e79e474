package pipeline

import (
	"slices"

	"membrane/cpu/gen/vector"
)

// place is a register, or so many bytes into an array or the stack.
type place struct {
	memory string // an array's name, onStack, or "" for a register
	index  int
}

const onStack = "the stack"

func (p place) inMemory() bool { return p.memory != "" }

// instruction is one instruction of the target. A fused one overwrites a or c, of ±a b ± c.
type instruction struct {
	kind      kind
	result    place
	operands  []place
	invariant *node // what a broadcast spreads
	comment   string
}

// live is an operation's result for one vector, and the register that holds it.
type live struct {
	node     *node
	index    int
	register place
}

// emitter picks instructions and registers.
type emitter struct {
	set            vector.Set
	pinned, stored map[*node]place // the invariants
	stackBytes     int
	live           []live
	free           []place
	exhausted      bool // a register was wanted when none was free, so the code is void
	code           []instruction
}

// newEmitter sets out the invariants, with at most so many of the most used in registers.
func newEmitter(l *Loop, set vector.Set, pinned int) *emitter {
	e := &emitter{set: set, pinned: map[*node]place{}, stored: map[*node]place{}}
	for i := range set.Registers {
		e.free = append(e.free, place{index: i})
	}
	// NEON's FMA overwrites its term. A fresh copy from memory costs no arithmetic pipe, as a move may.
	reads, overwritten := map[*node]int{}, map[*node]bool{}
	for _, n := range l.operations {
		for i, x := range n.operands {
			if i == 2 && set == vector.NEON() {
				overwritten[x] = true
			} else {
				reads[x]++
			}
		}
	}
	byReads := slices.SortedStableFunc(slices.Values(l.invariants), func(a, b *node) int { return reads[b] - reads[a] })
	for i, n := range byReads {
		r, pin := e.take(), i < pinned && reads[n] > 0
		e.code = append(e.code, instruction{kind: broadcast, result: r, invariant: n, comment: n.String()})
		if !pin || overwritten[n] {
			e.stored[n] = e.add(move, place{onStack, e.stackBytes}, r)
			e.explain("keep " + n.String())
			e.stackBytes += set.Bytes
		}
		if pin {
			e.pinned[n] = r
		} else {
			e.free = append(e.free, r)
		}
	}
	return e
}

func (e *emitter) take() (r place) {
	if len(e.free) == 0 {
		e.exhausted = true
		return r
	}
	r, e.free = e.free[0], e.free[1:]
	return r
}

func (e *emitter) add(k kind, result place, operands ...place) place {
	e.code = append(e.code, instruction{kind: k, result: result, operands: operands})
	return result
}

// explain comments on the latest instruction.
func (e *emitter) explain(comment string) { e.code[len(e.code)-1].comment = comment }

func (e *emitter) register(n *node, index int) place {
	return e.live[slices.IndexFunc(e.live, func(v live) bool { return v.node == n && v.index == index })].register
}

// emit writes operation n for one vector.
func (e *emitter) emit(n *node, index int) {
	element := func(x *node) place { return place{x.array, 8*x.offset + index*e.set.Bytes} }
	s := selection{emitter: e, names: map[place]string{}}
	var operands []place
	for i, x := range n.operands {
		p, isPinned := e.pinned[x]
		switch stored, isStored := e.stored[x]; {
		case isStored && (i == 2 || !isPinned):
			p = stored
		case x.kind == array:
			p = element(x)
		case !x.isInput():
			if p = e.register(x, index); x.lastUse == n && !s.dies(p) {
				s.dying = append(s.dying, p)
			}
		}
		operands, s.names[p] = append(operands, p), x.String()
	}
	e.live = slices.DeleteFunc(e.live, func(v live) bool { return v.index == index && v.node.lastUse == n })

	if n.kind == store {
		e.add(move, element(n), operands...)
	} else {
		result := s.compute(n.kind, operands)
		s.dying = slices.DeleteFunc(s.dying, func(r place) bool { return r == result })
		e.live = append(e.live, live{n, index, result})
	}
	e.free = append(e.free, s.dying...)
	if n.name == "" {
		e.explain(n.formula())
	} else {
		e.explain(n.name + " = " + n.formula())
	}
}

// restore moves each live value to the register that the same value had at the top of the loop.
func (e *emitter) restore(homes []live) {
	type transfer struct{ from, to place }
	var moves []transfer
	for _, home := range homes {
		if from := e.register(home.node, home.index+rounds); from != home.register {
			moves = append(moves, transfer{from, home.register})
		}
		e.free = slices.DeleteFunc(e.free, func(r place) bool { return r == home.register })
	}
	for len(moves) > 0 && !e.exhausted {
		next := slices.IndexFunc(moves, func(m transfer) bool {
			return !slices.ContainsFunc(moves, func(other transfer) bool { return other.from == m.to })
		})
		if next < 0 {
			// The moves that are left form cycles. Open one through a spare register.
			moves[0].from = e.add(move, e.take(), moves[0].from)
			continue
		}
		from := moves[next].from
		e.add(move, moves[next].to, from)
		e.explain("back to where the loop expects it")
		moves = slices.Delete(moves, next, next+1)
		if !slices.ContainsFunc(homes, func(home live) bool { return home.register == from }) {
			e.free = append(e.free, from)
		}
	}
}
