package saddles

import (
	"cmp"
	"context"
	"errors"

	"membrane/internal/run/work"
	"membrane/kernels"
)

// Field is w = z̄ at full resolution: W[row][i] is its value at Times[row] and
// x = First + i. It is linear in time between rows, 0 on the left and 1 on the right.
type Field struct {
	Times []float64 // from 0 to T
	First float64   // a half-integer, since the cuts lie on bonds
	W     [][]float32
}

// guideSweeps limits the effort for a field that need not be exact.
const guideSweeps = 100

// Guide returns w for the operator on an endless chain, cut at 0 and at a whole
// x ≥ 0 after a time t > 0. It has the same bits on every backend. If it misses
// the tolerance, it is the last guess.
func Guide(ctx context.Context, engine kernels.SaddleEngine, k, x, t, tolerance float64) (_ Field, err error) {
	m := newMember(endlessCut(k, x, t, 1), &Job{Tolerance: tolerance, MaxSweeps: guideSweeps})
	s, err := newStepper(ctx, engine, work.Env{Threads: 1})
	if err != nil {
		return Field{}, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	for !m.Done() {
		if _, err := s.Advance([]*member{m}, coreRate/10); err != nil || ctx.Err() != nil {
			return Field{}, cmp.Or(err, ctx.Err())
		}
	}
	w := m.guess
	if m.converged {
		w = m.result
	}
	field := Field{Times: m.times, First: 0.5 - m.left, W: make([][]float32, len(m.times))}
	for row := range field.W {
		field.W[row] = make([]float32, m.chain)
		m.spread(w, row, 0, field.W[row])
	}
	return field, nil
}
