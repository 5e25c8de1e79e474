package fronts

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

const (
	firstBudget = 1e6  // site updates
	coreMinute  = 2e11 // about what a core with vector instructions does in a minute
)

// Solve runs the job's share of the members, and returns their waves in the
// job's order. With an error it returns those that are finished.
func Solve(ctx context.Context, engine kernels.FrontEngine, job Job, env work.Env) ([]Wave, error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	plans := job.plans()
	share := work.Share(env.Shard, plans, plan.cost)
	advise(share, env)

	r := run{engine: engine, env: env}
	members := map[plan]*member{}
	for _, p := range share {
		m := &member{plan: p}
		if record, ok := env.Recall(p.key()); ok {
			if err := m.restore(record); err != nil {
				return nil, err
			}
		}
		members[p] = m
		r.total, r.done = r.total+float64(p.cost()), r.done+float64(m.step*p.sites())
		if !m.done() {
			r.waiting = append(r.waiting, m)
		}
	}
	if left := r.total - r.done; left > 5*coreMinute {
		env.Notef("this run needs %.2g site updates, about %.0f minutes on one core; the cost goes as 1/K³", left, left/coreMinute)
	}
	failure := r.finish(ctx)

	var waves []Wave
	for _, p := range plans {
		if m := members[p]; m != nil && m.done() {
			wave, err := m.wave()
			if err != nil {
				return waves, errors.Join(failure, err)
			}
			waves = append(waves, wave)
		}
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
		speed, _ := schemeFront(p.k, p.dt)
		if ratio := speed / units.CriticalSpeed(p.k); math.Abs(ratio-1) > 0.02 {
			env.Notef("at K = %v and dt = %.3g the difference scheme's own speed is %.4f v_c: lower K or dt to come nearer the continuum", p.k, p.dt, ratio)
			break
		}
	}
}

// run advances unfinished members together, a slice at a time.
type run struct {
	engine          kernels.FrontEngine
	env             work.Env
	waiting, moving []*member
	done, total     float64 // site updates
}

func (r *run) finish(ctx context.Context) error {
	pace := work.NewPace(firstBudget)
	for len(r.waiting)+len(r.moving) > 0 {
		if err := r.env.Pause(ctx, r.keepMoving); err != nil {
			return err
		}
		for len(r.waiting) > 0 && len(r.moving) < mostInFlight {
			if r.waiting[0].rho == nil {
				r.waiting[0].begin()
			}
			r.moving, r.waiting = append(r.moving, r.waiting[0]), r.waiting[1:]
		}
		start := time.Now()
		updates, err := r.slice(pace.Budget())
		if err != nil {
			return err
		}
		pace.Took(updates, time.Since(start))
		r.done += updates
		r.env.Progress(r.done, r.total)
	}
	return nil
}

// slice takes each member toward its next sample, and returns the site updates done.
func (r *run) slice(budget float64) (updates float64, err error) {
	wants := make([]float64, len(r.moving))
	for i, m := range r.moving {
		wants[i] = float64(m.stepsToSample() * len(m.rho))
	}
	level := work.Level(wants, budget, r.env.Workers())
	orders := make([]kernels.Front, len(r.moving))
	for i, m := range r.moving {
		steps := min(m.stepsToSample(), 1+int(level)/len(m.rho))
		orders[i] = kernels.Front{K: m.k, Dt: m.dt, Steps: steps, Rho: m.rho}
		updates += float64(steps * len(m.rho))
	}
	if err := r.engine.AdvanceFronts(orders); err != nil {
		return 0, err
	}
	for i, m := range r.moving {
		if m.advanced(orders[i].Steps); m.done() {
			r.env.Keep(m.key(), m.record())
		}
	}
	r.moving = slices.DeleteFunc(r.moving, (*member).done)
	return updates, nil
}

func (r *run) keepMoving() error {
	for _, m := range r.moving {
		r.env.Keep(m.key(), m.record())
	}
	return nil
}
