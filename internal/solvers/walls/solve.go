package walls

import (
	"context"
	"math"

	"membrane/internal/run/work"
	"membrane/kernels"
)

// mostAdvice is the number of failures of one kind that get a note each.
const mostAdvice = 5

// Solve returns a result for each K and, within it, each V of the job, or for
// those in the environment's shard. With an error it returns those that are
// finished. Newton's method does not use the engine.
func Solve(ctx context.Context, engine kernels.ThetaEngine, job Job, env work.Env) ([]Result, error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	job.warn(env)
	s := solver{job: job, env: env, results: map[point]Result{}, failures: map[Status]int{}}
	pending, err := s.recall(work.Share(env.Shard, job.members(), func(m *member) int64 { return wholeNumber(m.cost()) }))
	if err == nil && len(pending) > 0 {
		if job.Method == Newton {
			err = s.byNewton(ctx, pending)
		} else {
			err = s.byUpdate(ctx, engine, pending)
		}
	}

	var results []Result
	for _, k := range job.K {
		for _, v := range job.V {
			if r, found := s.results[point{k, math.Abs(v)}]; found {
				results = append(results, r.at(v))
			}
		}
	}
	return results, err
}

type solver struct {
	job      Job
	env      work.Env
	results  map[point]Result
	failures map[Status]int
}

// run is a member on its way.
type run struct {
	*member
	state
	id int // in the batch
}

// recall settles the members that need no work, and returns the others.
func (s *solver) recall(members []*member) ([]*run, error) {
	var pending []*run
	for _, m := range members {
		earlier, found, err := m.recall(s.env)
		if err != nil {
			return nil, err
		}
		r := &run{member: m, state: earlier}
		switch {
		case m.half == 0:
			s.settle(r, Unbound)
		case found && s.job.Method == Newton:
			s.settle(r, newtonReason(earlier))
		case found && m.stopReason(earlier) != "":
			s.settle(r, m.stopReason(earlier))
		default:
			pending = append(pending, r)
		}
	}
	return pending, nil
}

// finish records a member that has just stopped, and settles it.
func (s *solver) finish(r *run, reason Status) {
	s.env.Keep(r.key(), r.record(true))
	s.settle(r, reason)
}

// settle turns a stopped member into its result.
func (s *solver) settle(r *run, reason Status) {
	status, advice := r.judge(r.state, reason)
	if status.Failed() {
		if s.failures[status]++; s.failures[status] <= mostAdvice {
			s.env.Notef("%v: %s: %s", r.point, status, advice)
		}
	}
	result := r.result(r.state, status)
	if s.job.Profiles && len(r.fields.Theta) > 0 {
		result.fields, result.History = r.fields, r.history
	}
	s.results[r.point] = result
	r.fields, r.history = kernels.Folded{}, nil
}
