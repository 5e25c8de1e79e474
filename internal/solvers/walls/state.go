package walls

import (
	"fmt"

	"membrane/internal/run/work"
	"membrane/kernels"
)

// state is how far a member has come. Its status follows from this and the job.
type state struct {
	steps   int64
	history []float64 // t and c for each check in turn
	fields  kernels.Folded
}

// record stores a state under the key "k=K speed=|V|": the integer "steps", and
// the floats "history", and "theta" and "phi" on the sites −n…0. The fields are
// empty where Newton's method found no wall.
func (s state) record(done bool) work.Record {
	return work.Record{
		Done:   done,
		Ints:   map[string][]int64{"steps": {s.steps}},
		Floats: map[string][]float64{"history": s.history[:len(s.history):len(s.history)], "theta": s.fields.Theta, "phi": s.fields.Phi},
	}
}

// recall returns the state that an earlier run left, if any.
func (m *member) recall(env work.Env) (s state, found bool, err error) {
	r, found := env.Recall(m.key())
	if !found {
		return s, false, nil
	}
	s = state{history: r.Floats["history"], fields: kernels.Folded{Theta: r.Floats["theta"], Phi: r.Floats["phi"]}}
	steps, size := r.Ints["steps"], len(s.fields.Theta)
	fits := size == int(m.half)+1 || (size == 0 && m.dt == 0)
	if len(steps) != 1 || steps[0] < 0 || len(s.history)%2 != 0 || len(s.fields.Phi) != size || !fits {
		return s, false, fmt.Errorf("the checkpoint's record of %v does not fit this job's box of %.0f sites", m, m.sites())
	}
	s.steps = steps[0]
	return s, true, nil
}
