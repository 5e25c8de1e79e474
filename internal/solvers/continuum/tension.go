package continuum

import (
	"context"
	"fmt"
	"math"

	"membrane/internal/run/work"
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
	Status work.Status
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

// Demand counts work in speeds.
func (j Job) Demand() work.Demand {
	count := float64(len(j.Speeds))
	d := work.Demand{Rows: count, Work: count, Rate: 200, Cores: count, Smaller: "ask for fewer speeds"}
	if j.Method == Shoot {
		d.Rate = 10
	}
	return d
}

// Solve returns the rows of this shard in the job's order. Each depends on its
// own speed alone. With an error it returns the rows that are finished.
func Solve(ctx context.Context, job Job, env work.Env) (rows []Row, _ error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	members := make([]*member, len(job.Speeds))
	for i, s := range job.Speeds {
		members[i] = &member{job.Method, Row{Speed: s}}
	}
	finished, err := work.RunTasks(ctx, env, job.Demand(), members)
	count := map[work.Status]int{}
	for _, m := range finished {
		rows = append(rows, m.Row)
		count[m.Status]++
	}
	if n := count[work.PastLimit]; n > 0 {
		env.Notef("%s: the method %s holds down to a gap 1 − |v|/v_c of %g, and %d of the speeds lie closer to v_c than that",
			work.PastLimit, job.Method, job.Method.MinGap(), n)
	}
	if n := count[work.NotConverged]; n > 0 {
		env.Notef("%s: the method %s found no bound state at %d of the speeds", work.NotConverged, job.Method, n)
	}
	return rows, err
}

// Tension is g at one finite v/v_c, or NaN if no bound state was found.
func Tension(a float64) float64 { return Collocation.solve(context.Background(), AtVelocity(a)).G }

// member is the task of one speed. Only a converged one has a record, whose floats
// "values" and "errors" each hold g, slope, log_excess and separation.
type member struct {
	method Method
	Row
}

func (m *member) Key() string { return fmt.Sprintf("v=%v gap=%v", m.A, m.Gap) }
func (m *member) Cost() int64 { return 1 }

func (m *member) Restore(r work.Record) error {
	v, e := r.Floats["values"], r.Floats["errors"]
	if len(v) != 4 || len(e) != 4 {
		return work.ErrMisfit
	}
	m.Status, m.Observables, m.Error = work.Converged, Observables{v[0], v[1], v[2], v[3]}, Observables{e[0], e[1], e[2], e[3]}
	return nil
}

func (m *member) Solve(ctx context.Context) (r work.Record, _ error) {
	row := m.method.solve(ctx, m.Speed)
	m.Status, m.Observables, m.Error = row.Status, row.Observables, row.Error
	if v, e := m.Observables, m.Error; m.Status == work.Converged {
		r.Floats = map[string][]float64{
			"values": {v.G, v.Slope, v.LogExcess, v.Separation},
			"errors": {e.G, e.Slope, e.LogExcess, e.Separation},
		}
	}
	return r, nil
}

func (m Method) solve(ctx context.Context, s Speed) Row {
	unknown := Observables{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	row := Row{s, work.NotConverged, unknown, unknown}
	switch {
	case s.Gap <= 0:
		row.Status, row.G, row.Slope = work.Unbound, math.Abs(s.A), math.Copysign(1, s.A)
		row.Error.G, row.Error.Slope = 0, 0
		return row
	case s.Gap < m.MinGap():
		row.Status = work.PastLimit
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
	return Row{s, work.Converged, result, uncertainty}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
