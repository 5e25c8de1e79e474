package saddles

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

const (
	coarseK = 0.2 // above this a wall is too narrow for the continuum's interaction term

	// sameSaddle is the relative difference within which two actions belong to
	// one saddle point, on two grids.
	sameSaddle = 2e-5
)

// Outcome is where the search for one shape of saddle point ended.
type Outcome struct {
	Shape    region.Shape
	Status   work.Status
	Parts    Parts // NaN unless it converged
	Sweeps   int
	Residual float64
}

// Result is one row: the saddle point of least action, or else a candidate that
// did not converge.
type Result struct {
	K, X, T    float64
	Width      int // 0 for a single cut
	Observable region.Observable
	Outcome

	pieces   []piece
	sketches [][]float32 // of the pieces
}

// Solve runs the job's share of the rows, and returns their results with X
// changing fastest. With an error it returns those that are finished.
func Solve(ctx context.Context, engine kernels.SaddleEngine, job Job, env work.Env) (results []Result, err error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	if k := slices.Max(job.K); k > coarseK {
		env.Notef("at K = %v the wall is only %.2g sites wide, and the saddle point holds for small K: {purity()} is exact at any K", k, units.Length(k))
	}
	rows, solved := share(env.Shard, job.rows()), map[problem]*member{}
	for problems := unsolved(rows, solved); len(problems) > 0 && err == nil; problems = unsolved(rows, solved) {
		err = job.run(ctx, engine, env.Whole(), problems, solved)
	}
	for _, r := range rows {
		if result, known := job.result(r, solved); known {
			results = append(results, result)
		}
	}
	explain(results, env)
	return results, err
}

// share gives a shard whole rows. Those that need the same problems stay together.
func share(shard work.Shard, rows []row) (taken []row) {
	type need struct {
		keys string
		cost int64
	}
	needs := make([]need, len(rows))
	for i := range rows {
		for _, p := range unsolved(rows[i:i+1], nil) {
			needs[i] = need{needs[i].keys + p.Key(), needs[i].cost + p.Cost()}
		}
	}
	mine := map[need]bool{}
	for _, n := range work.Share(shard, needs, func(n need) int64 { return n.cost }) {
		mine[n] = true
	}
	for i, r := range rows {
		if mine[needs[i]] {
			taken = append(taken, r)
		}
	}
	return taken
}

// run adds to solved the problems that come to an end.
func (j Job) run(ctx context.Context, engine kernels.SaddleEngine, env work.Env, problems []problem, solved map[problem]*member) error {
	plan := work.Plan[*member]{
		Demand: j.demand(problems), Room: quickBytes, Size: (*member).bytes,
		Open: func() (work.Stepper[*member], error) { return newStepper(ctx, engine, env) },
	}
	j.Pictures = j.Pictures || env.Ledger != nil
	for _, p := range problems {
		plan.Members = append(plan.Members, newMember(p, &j))
	}
	finished, err := work.Run(ctx, env, plan)
	for _, m := range finished {
		solved[m.problem] = m
	}
	return err
}

// result picks the least action. Where several searches end in that saddle, it
// is named for the shape whose own estimate is least.
func (j Job) result(r row, solved map[problem]*member) (result Result, known bool) {
	contenders := r.contenders(solved)
	slices.SortStableFunc(contenders, func(a, b candidate) int { return cmp.Compare(a.high, b.high) })
	result = Result{K: r.k, X: r.x, T: r.t, Width: r.width, Observable: cmp.Or(j.Observable, region.Operator)}
	for i, c := range contenders {
		o, known := c.outcome(solved)
		if !known {
			return result, false
		}
		// Once a failure stands here, its action is NaN and nothing beats it.
		if i == 0 || o.Status.Failed() && !result.Status.Failed() || o.Parts.Sum() < (1-sameSaddle)*result.Parts.Sum() {
			result.Outcome, result.pieces = o, c.pieces
		}
	}
	for _, piece := range result.pieces {
		result.sketches = append(result.sketches, solved[piece.problem].sketch)
	}
	if j.Observable == region.State {
		result.Parts = Parts{}.plus(result.Parts, 0.5)
	}
	return result, true
}

// explain advises on the first row that failed.
func explain(results []Result, env work.Env) {
	i := slices.IndexFunc(results, func(r Result) bool { return r.Status.Failed() })
	if i < 0 {
		return
	}
	r := results[i]
	where := fmt.Sprintf("K = %v, x = %v, t = %v", r.K, r.X, r.T)
	if r.Width > 0 {
		where += fmt.Sprintf(", width %d", r.Width)
	}
	if r.Status == work.BlowUp {
		env.Notef("%s: sweep %d of the saddle %q blew up: raise {refine}", where, r.Sweeps, r.Shape)
	} else {
		env.Notef("%s: the residual of the saddle %q is still %.2g after %d sweeps: raise {max-sweeps} or {tol}", where, r.Shape, r.Residual, r.Sweeps)
	}
}
