package walls

import (
	"slices"

	"membrane/internal/run/work"
	"membrane/kernels"
)

// state is how far a member has come.
type state struct {
	steps   int64
	history []float64      // t and c for each check in turn
	fields  kernels.Folded // empty while they are with the backend
	id      int            // in the backend's batch

	// These follow from the above and the job, and are not in the record.
	status                    work.Status // "" until it stops
	advice                    string
	energy, momentum, between float64 // H, P and the separation
}

func (m *member) Done() bool { return m.status != "" }

// record has the integer "steps", and the floats "history", and "theta" and "phi"
// on the sites −n…0. The fields are empty where Newton's method found no wall.
func (m *member) record(fields kernels.Folded) work.Record {
	return work.Record{
		Ints:   map[string][]int64{"steps": {m.steps}},
		Floats: map[string][]float64{"history": slices.Clip(m.history), "theta": fields.Theta, "phi": fields.Phi},
	}
}

func (m *member) Restore(r work.Record) error {
	m.history, m.fields = r.Floats["history"], kernels.Folded{Theta: r.Floats["theta"], Phi: r.Floats["phi"]}
	steps, size := r.Ints["steps"], len(m.fields.Theta)
	fits := size == int(m.half)+1 || (size == 0 && m.byNewton())
	if len(steps) != 1 || steps[0] < 0 || len(m.history)%2 != 0 || len(m.fields.Phi) != size || !fits {
		return work.ErrMisfit
	}
	if m.steps = steps[0]; m.stopReason() != "" {
		m.finish()
	}
	return nil
}

// finish judges and measures a member that has stopped, and returns its record.
func (m *member) finish() work.Record {
	record := m.record(m.fields)
	if m.status, m.advice = m.judge(); !m.status.Failed() {
		m.energy, m.momentum = energyAndMomentum(m.k, m.fields)
		m.between = separation(m.k, m.fields)
	}
	if !m.profiles || len(m.fields.Theta) == 0 {
		m.fields, m.history = kernels.Folded{}, nil
	}
	return record
}
