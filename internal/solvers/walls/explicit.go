package walls

import (
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

const (
	// mostInFlight bounds the folded sites in the batch, and so a checkpoint's size,
	// at 64 MB. That is many times what fills a GPU.
	mostInFlight = 1 << 22
	// checksPerTau is how often c is measured, once the first steps are past.
	checksPerTau = 64
	firstCheck   = 8 // steps
)

// stepper takes members through the θ update as one batch.
type stepper struct {
	kernels.WallBatch
	orders []kernels.WallOrder
	rates  []float64
}

func (s *stepper) Admit(m *member) (err error) {
	if m.fields.Theta == nil {
		m.fields = kernels.SharpWall(int(m.half))
	}
	if m.id, err = s.Add(kernels.Wall{K: m.k, V: m.velocity(), Dt: m.dt, Start: m.fields}); err == nil {
		m.fields = kernels.Folded{}
	}
	return err
}

// Advance takes no member past its next check.
func (s *stepper) Advance(moving []*member, budget float64) (updates float64, err error) {
	var sites float64
	for _, m := range moving {
		sites += m.sites()
	}
	allowed := max(1, wholeNumber(budget/sites))
	s.orders = s.orders[:0]
	for _, m := range moving {
		check := m.nextCheck()
		steps := min(allowed, check-m.steps, m.lastStep-m.steps)
		s.orders = append(s.orders, kernels.WallOrder{ID: m.id, Steps: int(steps), Measure: m.steps+steps == check})
		updates += float64(steps) * m.sites()
	}
	s.rates = slices.Grow(s.rates[:0], len(moving))[:len(moving)]
	if err := s.WallBatch.Advance(s.orders, s.rates); err != nil {
		return 0, err
	}
	for i, m := range moving {
		m.steps += int64(s.orders[i].Steps)
		if t := float64(m.steps) * m.dt; s.orders[i].Measure {
			m.history = append(m.history, t, m.k*t*s.rates[i])
		}
		m.status = m.stopReason()
	}
	return updates, nil
}

func (s *stepper) Save(m *member) (work.Record, error) {
	fields, err := s.Fields(m.id)
	return m.record(fields), err
}

func (s *stepper) Retire(m *member) (_ work.Record, err error) {
	if m.fields, err = s.Fields(m.id); err != nil {
		return work.Record{}, err
	}
	return m.finish(), s.Remove(m.id)
}

// nextCheck is the step at which c is next measured. Checks come at the powers
// of two until they are τ/checksPerTau apart, and evenly from then on,
// wherever the slices of work happen to end.
func (m *member) nextCheck() int64 {
	interval := max(firstCheck, wholeNumber(units.Time(m.k)/(checksPerTau*m.dt)))
	for check := int64(firstCheck); check < interval; check *= 2 {
		if check > m.steps {
			return check
		}
	}
	return (m.steps/interval + 1) * interval
}

// Left estimates the site updates to come: from the fall of c once that is
// well under way, and before then from the plan.
func (m *member) Left() float64 {
	steps := max(m.expectedSteps-float64(m.steps), float64(m.steps)/20)
	if n := len(m.history); n >= 4 && !m.unbound() {
		t, c, tBefore, cBefore := m.history[n-2], m.history[n-1], m.history[n-4], m.history[n-3]
		if c < cBefore && c < 0.01 && c > m.tolerance {
			steps = math.Log(c/max(m.tolerance, 1e-15)) / math.Log(cBefore/c) * (t - tBefore) / m.dt
		}
	}
	return m.sites() * max(0, min(steps, float64(m.lastStep-m.steps)))
}
