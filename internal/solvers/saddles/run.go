package saddles

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"membrane/internal/run/work"
	"membrane/kernels"
)

const (
	firstBudget = 1e6  // site updates
	flightBytes = 96e6 // more members join the batch only while its histories are quick to save
)

// run sweeps unfinished members together, a slice at a time.
type run struct {
	job             Job
	env             work.Env
	batch           kernels.SaddleBatch
	waiting, moving []*member
	full            bool    // the backend takes no member until one leaves
	waitingCost     float64 // site updates expected of those that wait
	updates         float64 // site updates done
}

func (r *run) finish(ctx context.Context, engine kernels.SaddleEngine) (err error) {
	if len(r.waiting) == 0 {
		return nil
	}
	if r.batch, err = engine.NewSaddleBatch(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, r.batch.Close()) }()
	pace := work.NewPace(firstBudget)
	for len(r.waiting)+len(r.moving) > 0 {
		if err := r.env.Pause(ctx, r.keepMoving); err != nil {
			return err
		}
		if err := r.admit(); err != nil {
			return err
		}
		start, before := time.Now(), r.updates
		if err := r.slice(pace.Budget()); err != nil {
			return err
		}
		pace.Took(r.updates-before, time.Since(start))
		if err := r.retire(); err != nil {
			return err
		}
		r.progress()
	}
	return nil
}

func (r *run) admit() error {
	var bytes float64
	for _, m := range r.moving {
		bytes += m.historyBytes()
	}
	for len(r.waiting) > 0 && !r.full {
		m := r.waiting[0]
		if bytes += m.historyBytes(); bytes > flightBytes && len(r.moving) > 0 {
			break
		}
		err := r.add(m)
		if r.full = errors.Is(err, kernels.ErrFull); r.full && len(r.moving) > 0 {
			break
		}
		if r.full {
			return work.BadInput("%s and needs about %s: %w; lower t or |x|, or use --backend cpu", m.describeHistory(), work.Bytes(m.historyBytes()), err)
		}
		if err != nil {
			return err
		}
		r.moving, r.waiting = append(r.moving, m), r.waiting[1:]
		r.waitingCost -= float64(m.cost())
	}
	return nil
}

func (r *run) add(m *member) (err error) {
	saddle := kernels.Saddle{K: m.k, Intervals: m.intervals()}
	m.schedule = saddle.Schedule()
	if record, ok := r.env.Recall(m.key()); !ok {
		saddle.Start = m.firstHistory(saddle.Intervals)
	} else if saddle.Start, err = m.restoreHistory(record); err != nil {
		return err
	}
	m.id, err = r.batch.Add(saddle)
	return err
}

// slice takes each member toward the end of its sweep.
func (r *run) slice(budget float64) error {
	wants := make([]float64, len(r.moving))
	for i, m := range r.moving {
		wants[i] = float64(m.schedule.Steps()-m.step) * m.sites()
	}
	level := work.Level(wants, budget, r.env.Workers())
	orders, residuals := make([]kernels.SweepOrder, len(r.moving)), make([]float64, len(r.moving))
	for i, m := range r.moving {
		to := min(m.schedule.Steps(), m.step+1+int(level/m.sites()))
		// A long wall straightens diffusively. Momentum that tends to 1 cuts
		// the sweeps that this takes from (T/τ)² to T/τ.
		momentum := float64(m.sweeps) / float64(m.sweeps+9)
		orders[i] = kernels.SweepOrder{ID: m.id, From: m.step, To: to, Momentum: momentum}
	}
	if err := r.batch.Advance(orders, residuals); err != nil {
		return err
	}
	for i, m := range r.moving {
		r.updates += float64(orders[i].To-m.step) * m.sites()
		if m.step = orders[i].To; m.step == m.schedule.Steps() {
			m.step, m.sweeps, m.residual = 0, m.sweeps+1, residuals[i]
		}
	}
	return nil
}

// retire takes out the members whose last sweep has just ended.
func (r *run) retire() error {
	for _, m := range r.moving {
		m.converged = m.step == 0 && m.residual <= r.job.tolerance()
		if m.step > 0 || !m.converged && !blewUp(m.residual) && m.sweeps < r.job.sweepLimit() {
			continue
		}
		h, err := r.batch.History(m.id)
		if err != nil {
			return err
		}
		m.done, r.full = true, false
		switch {
		case m.converged:
			f, intervals := fields{h.Plain, len(h.Row)}, m.intervals()
			m.parts = m.action(f, intervals)
			if r.job.Pictures || r.env.Ledger != nil {
				m.sketch = m.downsample(f, rowTimes(intervals))
			}
			r.env.Keep(m.key(), m.convergedRecord())
		case blewUp(m.residual):
			m.residual = math.NaN()
			r.env.Keep(m.key(), m.recordHead())
		default:
			r.env.Keep(m.key(), m.historyRecord(h))
		}
		m.schedule = nil
		if err := r.batch.Remove(m.id); err != nil {
			return err
		}
	}
	r.moving = slices.DeleteFunc(r.moving, func(m *member) bool { return m.done })
	return nil
}

func (r *run) keepMoving() error {
	for _, m := range r.moving {
		h, err := r.batch.History(m.id)
		if err != nil {
			return err
		}
		r.env.Keep(m.key(), m.historyRecord(h))
	}
	return nil
}

func (r *run) progress() {
	left := max(0, r.waitingCost)
	for _, m := range r.moving {
		sweeps := max(m.expectedSweeps()-float64(m.sweeps), 2+0.1*float64(m.sweeps))
		left += sweeps*m.sweepUpdates() - float64(m.step)*m.sites()
	}
	r.env.Progress(r.updates, r.updates+left)
}
