package fronts

import (
	"context"
	"errors"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// Solve runs the job's share of the members, and returns their waves in the
// job's order. With an error it returns those that are finished.
func Solve(ctx context.Context, engine kernels.FrontEngine, job Job, env work.Env) (waves []Wave, _ error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	plans := job.plans()
	advise(plans, env)
	members := make([]*member, len(plans))
	for i, p := range plans {
		members[i] = &member{plan: p}
	}
	finished, failure := work.Run(ctx, env, work.Plan[*member]{
		Demand: job.Demand(), Members: members, Room: mostInFlight,
		Open: func() (work.Stepper[*member], error) { return stepper{engine, env.Workers()}, nil },
	})
	for _, m := range finished {
		wave, err := m.wave()
		if err != nil {
			return waves, errors.Join(failure, err)
		}
		waves = append(waves, wave)
	}
	return waves, failure
}

// advise gives each kind of warning once, for the first member that needs it.
func advise(plans []plan, env work.Env) {
	if i := slices.IndexFunc(plans, func(p plan) bool { return !p.longEnough() }); i >= 0 {
		p := plans[i]
		env.Notef("t = %v is too short to fit a speed at K = %v: that needs t ≥ %v τ = %.6g, and %v τ is better",
			p.t, p.k, p.shortestFit(), p.shortestFit()*units.Time(p.k), defaultTime)
	}
	if i := slices.IndexFunc(plans, func(p plan) bool { return p.t > longestFit*units.Time(p.k) }); i >= 0 {
		env.Notef("at K = %v the fit ends at t = %v τ, after which the front's tail leaves the range of float64", plans[i].k, longestFit)
	}
	for _, p := range plans {
		speed, _ := SchemeFront(p.k, p.dt)
		if ratio := speed / units.CriticalSpeed(p.k); math.Abs(ratio-1) > 0.02 {
			env.Notef("at K = %v and dt = %.3g the difference scheme's own speed is %.4f v_c: lower K or dt to come nearer the continuum", p.k, p.dt, ratio)
			break
		}
	}
}

// stepper keeps nothing in the backend: the windows go with each call.
type stepper struct {
	engine  kernels.FrontEngine
	workers int
}

func (stepper) Admit(m *member) error {
	if m.rho == nil {
		m.begin()
	}
	return nil
}

// Advance takes each member toward its next sample.
func (s stepper) Advance(moving []*member, budget float64) (updates float64, err error) {
	wants := make([]float64, len(moving))
	for i, m := range moving {
		wants[i] = float64(m.stepsToSample() * len(m.rho))
	}
	level := work.Level(wants, budget, s.workers)
	orders := make([]kernels.Front, len(moving))
	for i, m := range moving {
		steps := min(m.stepsToSample(), 1+int(level)/len(m.rho))
		orders[i] = kernels.Front{K: m.k, Dt: m.dt, Steps: steps, Rho: m.rho}
		updates += float64(steps * len(m.rho))
	}
	if err := s.engine.AdvanceFronts(orders); err != nil {
		return 0, err
	}
	for i, m := range moving {
		m.advanced(orders[i].Steps)
	}
	return updates, nil
}

func (stepper) Save(m *member) (work.Record, error)   { return m.record(), nil }
func (stepper) Retire(m *member) (work.Record, error) { return m.record(), nil }
func (stepper) Close() error                          { return nil }
