package pipeline

import (
	"slices"

	"membrane/cpu/gen/vector"
)

// selection fits one operation to the target's instructions.
type selection struct {
	*emitter
	dying []place // the registers that nothing reads after it
	names map[place]string
}

func (s *selection) dies(p place) bool { return slices.Contains(s.dying, p) }

// copied puts a value in a new register, which may be overwritten.
func (s *selection) copied(p place) place {
	r := s.add(move, s.take(), p)
	s.explain(s.names[p])
	s.dying = append(s.dying, r)
	return r
}

func (s *selection) loaded(p place) place {
	if p.inMemory() {
		return s.copied(p)
	}
	return p
}

// compute returns the register of the result.
func (s *selection) compute(k kind, x []place) place {
	switch {
	case k == load:
		return s.copied(x[0])
	case len(x) == 2:
		return s.binary(k, x[0], x[1])
	case s.set == vector.NEON():
		return s.fusedNEON(k, x[0], x[1], x[2])
	}
	return s.fusedX86(k, x[0], x[1], x[2])
}

// binary is a ∘ b. x86 may read b from memory.
func (s *selection) binary(k kind, a, b place) place {
	if a.inMemory() && (k == add || k == mul) {
		a, b = b, a
	}
	if a = s.loaded(a); s.set == vector.NEON() {
		b = s.loaded(b)
	}
	if len(s.dying) > 0 {
		return s.add(k, s.dying[0], a, b)
	}
	return s.add(k, s.take(), a, b)
}

// fusedNEON overwrites c, and has no form that subtracts it.
func (s *selection) fusedNEON(k kind, a, b, c place) place {
	switch a, b = s.loaded(a), s.loaded(b); {
	case k == fms:
		name := s.names[c]
		k, c = fma, s.add(negate, s.take(), s.loaded(c))
		s.explain("−" + name)
	case !s.dies(c):
		c = s.copied(c)
	}
	return s.add(k, c, a, b, c)
}

// fusedX86 overwrites any one operand, and may read another from memory.
func (s *selection) fusedX86(k kind, a, b, c place) place {
	if a.inMemory() || s.dies(b) {
		a, b = b, a
	}
	if a = s.loaded(a); b.inMemory() && c.inMemory() {
		a, b = s.copied(b), a
	}
	if s.dies(a) {
		return s.add(k, a, a, b, c)
	}
	if !s.dies(c) {
		c = s.copied(c)
	}
	return s.add(k, c, a, b, c)
}
