package saddles

import (
	"context"
	"errors"
	"math"
	"slices"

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
	p := problem{k: k, x: x, t: t, refine: 1}
	saddle := kernels.Saddle{K: k, Intervals: p.intervals()}
	saddle.Start = p.firstHistory(saddle.Intervals)
	batch, err := engine.NewSaddleBatch()
	if err != nil {
		return Field{}, err
	}
	defer func() { err = errors.Join(err, batch.Close()) }()
	id, err := batch.Add(saddle)
	residual := []float64{math.Inf(1)}
	for n := 0.0; err == nil && n < guideSweeps && residual[0] > tolerance; n++ {
		order := kernels.SweepOrder{ID: id, To: saddle.Schedule().Steps(), Momentum: n / (n + 9)}
		err = errors.Join(batch.Advance([]kernels.SweepOrder{order}, residual), ctx.Err())
	}
	if err != nil {
		return Field{}, err
	}
	h, err := batch.History(id)
	if err != nil {
		return Field{}, err
	}
	return Field{rowTimes(saddle.Intervals), 0.5 - p.margin(), slices.Collect(slices.Chunk(slices.Clone(h.Plain), len(h.Row)))}, nil
}
