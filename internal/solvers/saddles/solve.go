package saddles

import (
	"cmp"
	"context"
	"math"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// The values of Result.Status.
const (
	Converged = "converged"
	SweepCap  = "sweep-cap"
	BlowUp    = "blow-up"
)

const (
	coarseK    = 0.2  // above this a wall is too narrow for the continuum's interaction term
	coreMinute = 4e10 // about the site updates of a core with vector instructions in a minute
)

// Result is the saddle point at one X and T.
type Result struct {
	K, X, T    float64
	Observable Observable
	Status     string
	Parts      Parts // NaN unless Status is Converged
	Sweeps     int
	Residual   float64
	Sites      int

	problem problem
	sketch  []float32
}

// member is one problem's progress.
type member struct {
	problem
	done         bool
	sweeps, step int
	residual     float64

	// While it is in the batch.
	id       int
	schedule kernels.Schedule

	converged bool
	parts     Parts
	sketch    []float32
}

// Solve runs the job's share of the members, and returns their results with X
// changing fastest. With an error it returns those that are finished.
func Solve(ctx context.Context, engine kernels.SaddleEngine, job Job, env work.Env) ([]Result, error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	var problems []problem
	for _, t := range job.T {
		for _, x := range job.X {
			problems = append(problems, job.problem(x, t))
		}
	}
	r := run{job: job, env: env}
	members := map[problem]*member{}
	for _, p := range work.Share(env.Shard, problems, problem.cost) {
		m := &member{problem: p, done: p.t == 0}
		if record, ok := env.Recall(p.key()); ok {
			if err := m.restore(record); err != nil {
				return nil, err
			}
			// A higher limit lets a member go on from where the old one stopped it.
			m.done = m.done && (m.converged || blewUp(m.residual) || m.sweeps >= job.sweepLimit())
		}
		if members[p] = m; !m.done {
			r.waiting = append(r.waiting, m)
			r.waitingCost += float64(p.cost())
		}
	}
	if job.K > coarseK {
		env.Notef("at K = %v the wall is only %.2g sites wide, and the saddle point holds for small K: `purity` is exact at any K", job.K, units.Length(job.K))
	}
	if r.waitingCost > 5*coreMinute {
		env.Notef("this run needs about %.2g site updates, some %.0f minutes on one core", r.waitingCost, r.waitingCost/coreMinute)
	}
	err := r.finish(ctx, engine)

	var results []Result
	for i, p := range problems {
		if m := members[p]; m != nil && m.done {
			results = append(results, job.result(m, job.X[i%len(job.X)], job.T[i/len(job.X)]))
		}
	}
	explain(results, env)
	return results, err
}

func (j Job) result(m *member, x, t float64) Result {
	r := Result{
		K: j.K, X: x, T: t, Observable: cmp.Or(j.Observable, Operator), Status: Converged,
		Parts: m.parts, Sweeps: m.sweeps, Residual: m.residual, Sites: int(m.sites()), problem: m.problem, sketch: m.sketch,
	}
	switch {
	case t == 0:
		r.Parts.Boundary = units.Entropy * m.x
	case !m.converged:
		r.Status, r.Parts = SweepCap, Parts{math.NaN(), math.NaN(), math.NaN()}
		if blewUp(m.residual) {
			r.Status = BlowUp
		}
	case j.Observable == State:
		r.Parts = Parts{m.parts.Hamiltonian / 2, m.parts.Berry / 2, m.parts.Boundary / 2}
	}
	return r
}

// blewUp reports whether a sweep has left the range 0…1 of the fields far behind.
func blewUp(residual float64) bool { return !(residual <= 2) }

// explain advises on the first member that failed.
func explain(results []Result, env work.Env) {
	for _, r := range results {
		switch r.Status {
		case SweepCap:
			env.Notef("x = %v, t = %v: the residual is still %.2g after %d sweeps: raise --max-sweeps or --tol", r.X, r.T, r.Residual, r.Sweeps)
			return
		case BlowUp:
			env.Notef("x = %v, t = %v: sweep %d blew up: raise --refine", r.X, r.T, r.Sweeps)
			return
		}
	}
}
