package continuum

import (
	"context"
	"fmt"
	"math"

	"membrane/internal/run/work"
	"membrane/internal/support/pool"
)

// Method is a way to solve for the bound state.
type Method string

// The methods.
const (
	Collocation Method = "collocation"
	Shoot       Method = "shoot"
)

// MinShootSpeed is the least |v|/v_c for Shoot, which needs the walls well apart.
const MinShootSpeed = 0.9

// MinGap is the least 1 − |v|/v_c at which the method holds.
func (m Method) MinGap() float64 {
	if m == Shoot {
		return 1e-6 // its time grows with the separation
	}
	return 1e-16 // rounding has reached 1e-5 in the separation
}

// Status says what a row is worth.
type Status string

// The statuses. Only the first two come with numbers.
const (
	Converged    Status = "converged"
	Unbound      Status = "unbound"
	PastLimit    Status = "past-limit" // closer to v_c than the method's MinGap
	NotConverged Status = "not-converged"
)

// Failed reports whether the row has no answer.
func (s Status) Failed() bool { return s != Converged && s != Unbound }

// Observables describes a bound state. What does not exist or is not known is NaN.
type Observables struct {
	G          float64 // the line tension, E/(s v_c)
	Slope      float64 // dg/da
	LogExcess  float64 // ln(g − |a|)
	Separation float64 // between the points where θ and φ cross π/4, in units of l
}

// errorFrom bounds the error by the change from a coarser solution, plus rounding.
func (o Observables) errorFrom(coarse Observables) Observables {
	const rounding = 1e-14
	return Observables{
		G:          math.Abs(o.G-coarse.G) + rounding,
		Slope:      math.Abs(o.Slope-coarse.Slope) + rounding,
		LogExcess:  math.Abs(o.LogExcess-coarse.LogExcess) + rounding*(10-o.LogExcess),
		Separation: math.Abs(o.Separation-coarse.Separation) + 10*rounding*(1+o.Separation),
	}
}

// Row is the result at one speed, with an estimate of each absolute error.
type Row struct {
	Speed
	Status Status
	Observables
	Error Observables
}

// Job asks for the line tension at some speeds.
type Job struct {
	Speeds []Speed
	Method Method
}

// Validate refuses a job that cannot be done.
func (j Job) Validate() error {
	if j.Method != Collocation && j.Method != Shoot {
		return work.BadInput("the method %q is neither %s nor %s", j.Method, Collocation, Shoot)
	}
	if len(j.Speeds) == 0 {
		return work.BadInput("there is no velocity to solve for")
	}
	for _, s := range j.Speeds {
		if !isFinite(s.A) {
			return work.BadInput("v/v_c is %g, but must be finite", s.A)
		}
		if j.Method == Shoot && math.Abs(s.A) < MinShootSpeed {
			return work.BadInput("v/v_c is %g, but shooting needs |v|/v_c ≥ %g: use the method %s", s.A, MinShootSpeed, Collocation)
		}
	}
	return nil
}

// Solve returns the rows of this shard in the job's order. Each depends on its
// own speed alone. With an error it returns the rows that are finished.
func Solve(ctx context.Context, job Job, env work.Env) ([]Row, error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	share := job.share(env.Shard)
	rows := make([]Row, len(share))
	workers := pool.New(min(env.Workers(), max(1, len(share))))
	defer workers.Close()

	round := workers.Threads() // a fraction of a second between pauses, as a rule
	if job.Method == Collocation {
		round *= 32
	}
	var err error
	for done := 0; done < len(share) && err == nil; {
		count := min(len(share)-done, round)
		workers.Run(count, func(_, i int) { rows[done+i] = job.Method.recallOrSolve(ctx, share[done+i], env) })
		done += count
		env.Progress(float64(done), float64(len(share)))
		err = env.Pause(ctx, func() error { return nil })
	}
	return job.inOrder(rows, env), err
}

// Tension is g at one finite v/v_c, or NaN if no bound state was found.
func Tension(a float64) float64 { return Collocation.solve(context.Background(), AtVelocity(a)).G }

// share lists the distinct speeds that belong to a shard. All cost much the same.
func (j Job) share(shard work.Shard) []Speed {
	var distinct, share []Speed
	seen := map[Speed]bool{}
	for _, s := range j.Speeds {
		if !seen[s] {
			seen[s], distinct = true, append(distinct, s)
		}
	}
	for i, taken := range shard.Takes(make([]int64, len(distinct))) {
		if taken {
			share = append(share, distinct[i])
		}
	}
	return share
}

// inOrder lays the finished rows out as the job lists them, and explains the failures.
func (j Job) inOrder(solved []Row, env work.Env) []Row {
	bySpeed, count := map[Speed]Row{}, map[Status]int{}
	for _, row := range solved {
		if row.Status != "" {
			bySpeed[row.Speed] = row
			count[row.Status]++
		}
	}
	if n := count[PastLimit]; n > 0 {
		env.Notef("%s: the method %s holds down to a gap 1 − |v|/v_c of %g, and %d of the speeds lie closer to v_c than that",
			PastLimit, j.Method, j.Method.MinGap(), n)
	}
	if n := count[NotConverged]; n > 0 {
		env.Notef("%s: the method %s found no bound state at %d of the speeds", NotConverged, j.Method, n)
	}
	var rows []Row
	for _, s := range j.Speeds {
		if row, finished := bySpeed[s]; finished {
			rows = append(rows, row)
		}
	}
	return rows
}

// recallOrSolve returns the zero Row if ctx ends first.
//
// A converged row is recorded under the key "v=A gap=Gap". Its floats "values"
// and "errors" each hold g, slope, log_excess and separation.
func (m Method) recallOrSolve(ctx context.Context, s Speed, env work.Env) Row {
	key := fmt.Sprintf("v=%v gap=%v", s.A, s.Gap)
	record, _ := env.Recall(key)
	if v, e := record.Floats["values"], record.Floats["errors"]; len(v) == 4 && len(e) == 4 {
		return Row{s, Converged, Observables{v[0], v[1], v[2], v[3]}, Observables{e[0], e[1], e[2], e[3]}}
	}
	row := m.solve(ctx, s)
	if ctx.Err() != nil {
		return Row{}
	}
	if v, e := row.Observables, row.Error; row.Status == Converged {
		env.Keep(key, work.Record{Done: true, Floats: map[string][]float64{
			"values": {v.G, v.Slope, v.LogExcess, v.Separation},
			"errors": {e.G, e.Slope, e.LogExcess, e.Separation},
		}})
	}
	return row
}

func (m Method) solve(ctx context.Context, s Speed) Row {
	unknown := Observables{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	row := Row{s, NotConverged, unknown, unknown}
	switch {
	case s.Gap <= 0:
		row.Status, row.G, row.Slope = Unbound, math.Abs(s.A), math.Copysign(1, s.A)
		row.Error.G, row.Error.Slope = 0, 0
		return row
	case s.Gap < m.MinGap():
		row.Status = PastLimit
		return row
	}
	var result, uncertainty Observables
	var ok bool
	if m == Shoot {
		result, uncertainty, ok = shoot(ctx, s)
	} else {
		result, uncertainty, ok = collocate(s)
	}
	if !ok || !(uncertainty.LogExcess+uncertainty.Separation < 1e-3) {
		return row
	}
	// The solvers take |a|. The slope is odd in a, and like the separation it is
	// exactly 0 at rest, where rounding could give it either sign.
	result.Slope, result.Separation = math.Copysign(result.Slope, s.A), math.Abs(result.Separation)
	if s.A == 0 {
		result.Slope, result.Separation = 0, 0
	}
	return Row{s, Converged, result, uncertainty}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
