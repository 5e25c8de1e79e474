package walls

import (
	"context"
	"iter"
	"math"

	"membrane/internal/run/work"
	"membrane/internal/solvers/newton"
	"membrane/kernels"
)

// mostAdvice is the number of failures of one kind that get a note each.
const mostAdvice = 5

// Solve returns a result for each K and, within it, each V of the job, or for
// those in the environment's shard. With an error it returns those that are
// finished. Newton's method does not use the engine.
func Solve(ctx context.Context, engine kernels.ThetaEngine, job Job, env work.Env) (results []Result, err error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	job.warn(env)
	var finished iter.Seq2[int, *member]
	if members := job.members(); job.Method == Newton {
		finished, err = work.RunTasks(ctx, env, job.demand(members), members)
	} else {
		finished, err = work.Run(ctx, env, work.Plan[*member]{
			Demand: job.demand(members), Members: members, Room: mostInFlight, Size: (*member).room,
			Open: func() (work.Stepper[*member], error) {
				batch, err := engine.NewWallBatch()
				return &stepper{WallBatch: batch}, err
			},
		})
	}

	found, failures := map[point]*member{}, map[work.Status]int{}
	for _, m := range finished {
		found[m.point] = m
		if failures[m.status]++; m.status.Failed() && failures[m.status] <= mostAdvice {
			env.Notef("%v: %s: %s", m.point, m.status, m.advice)
		}
	}
	for _, k := range job.K {
		for _, v := range job.V {
			if m := found[point{k, math.Abs(v)}]; m != nil {
				results = append(results, m.result().at(v))
			}
		}
	}
	return results, err
}

// Solve takes the member to its wall by Newton's method.
func (m *member) Solve(ctx context.Context) (work.Record, error) {
	if m.Done() {
		return work.Record{}, nil
	}
	fields, steps, err := newton.Solve(ctx, m.k, m.speed, int(m.half))
	if m.steps = int64(steps); err == nil {
		m.fields = fields
	}
	return m.finish(), ctx.Err()
}
