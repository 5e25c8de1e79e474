package saddles

import (
	"context"
	"errors"

	"membrane/internal/run/work"
	"membrane/internal/support/pool"
	"membrane/kernels"
)

// quickBytes of searches are saved well within the 2 s allowed after a signal.
// Members fly together only up to that size. A larger one is not saved after a
// signal, and goes on from the checkpoint before.
const quickBytes = 100e6

// stepper sweeps the members' slabs on the backend, and mixes on the host.
type stepper struct {
	ctx   context.Context
	env   work.Env
	batch kernels.SaddleBatch
	pool  *pool.Pool
}

func newStepper(ctx context.Context, engine kernels.SaddleEngine, env work.Env) (*stepper, error) {
	batch, err := engine.NewSaddleBatch()
	if err != nil {
		return nil, err
	}
	return &stepper{ctx, env, batch, pool.New(env.Workers())}, nil
}

func (s *stepper) Admit(m *member) error {
	if m.saved == nil {
		return nil
	}
	return m.resume()
}

// Advance takes each member toward the end of its slab.
func (s *stepper) Advance(moving []*member, budget float64) (updates float64, err error) {
	var fresh, ended []*member
	for _, m := range moving {
		if m.search == nil {
			fresh = append(fresh, m)
		}
	}
	if err := s.prepare(fresh); err != nil {
		return 0, err
	}
	if moving, err = s.load(moving); err != nil {
		return 0, err
	}
	wants := make([]float64, len(moving))
	for i, m := range moving {
		wants[i] = float64((m.slab.endStep - m.step) * m.slab.sites())
	}
	level := work.Level(wants, budget, s.env.Workers())
	orders := make([]kernels.SweepOrder, len(moving))
	for i, m := range moving {
		from := m.step - m.slab.firstStep
		steps := min(m.slab.endStep-m.step, 1+int(level)/m.slab.sites())
		orders[i] = kernels.SweepOrder{ID: m.slab.id, From: from, To: from + steps}
		m.step, updates = m.step+steps, updates+float64(steps*m.band)
	}
	if err := s.batch.Advance(orders, make([]float64, len(orders))); err != nil {
		return 0, err
	}
	for _, m := range moving {
		if m.step < m.slab.endStep {
			continue
		}
		if err := errors.Join(s.collect(m), s.batch.Remove(m.slab.id)); err != nil {
			return 0, err
		}
		if m.slab.loaded = false; m.slab.lastRow == len(m.intervals) {
			ended, updates = append(ended, m), updates+float64(mixingWork*len(m.guess)/m.passes())
		}
	}
	return updates, s.prepare(ended)
}

// load gives the backend the slabs that it lacks, and returns the members for
// which it has room.
func (s *stepper) load(moving []*member) (loaded []*member, full error) {
	for _, m := range moving {
		if !m.slab.loaded {
			id, err := s.batch.Add(m.cutSlab())
			if errors.Is(err, kernels.ErrFull) {
				full = work.BadInput("%s: %w; lower t or |x|, or use {backend=cpu}", m.describeHistory(), err)
				continue
			} else if err != nil {
				return nil, err
			}
			m.slab.id, m.slab.loaded = id, true
		}
		loaded = append(loaded, m)
	}
	if len(loaded) == 0 {
		return nil, full
	}
	return loaded, nil
}

func (s *stepper) collect(m *member) error {
	h, err := s.batch.History(m.slab.id)
	if err == nil {
		m.collect(h)
	}
	return err
}

// prepare readies members for their next pass. For a large one that can take
// seconds, and a signal does not wait for it.
func (s *stepper) prepare(members []*member) error {
	if len(members) == 0 {
		return nil
	}
	var stop <-chan struct{}
	if members[0].bytes() > quickBytes {
		stop = s.ctx.Done()
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		s.pool.Run(len(members), func(_, i int) { members[i].prepare() })
	}()
	select {
	case <-done:
		return nil
	case <-stop:
		return s.env.Pause(s.ctx, func() error { return nil })
	}
}

func (s *stepper) Save(m *member) (work.Record, error) {
	if m.search == nil || m.bytes() > quickBytes && s.ctx.Err() != nil {
		return work.Record{}, nil
	}
	if m.slab.loaded {
		if err := s.collect(m); err != nil {
			return work.Record{}, err
		}
	}
	return m.record(), nil
}

func (s *stepper) Retire(m *member) (record work.Record, _ error) {
	if s.env.Ledger != nil {
		record = m.record()
	}
	m.search = nil
	return record, nil
}

func (s *stepper) Close() error {
	s.pool.Close()
	return s.batch.Close()
}
