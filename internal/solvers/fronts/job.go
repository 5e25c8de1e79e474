// Package fronts follows the travelling wave of the equation for z where z̄ = 0,
// and fits its speed. It works with ρ = (1 − z)/2, in which the tail that pulls
// the front keeps its relative accuracy.
package fronts

import (
	"math"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
)

// Start is an initial condition.
type Start string

// The initial conditions.
const (
	Step Start = "step" // z = 0 for x < 0 and 1 for x > 0
	OTOC Start = "otoc" // z = −1 on the two sites beside x = 0 and 1 elsewhere
)

// Job is a run for each K and each T.
type Job struct {
	K     []float64
	T     []float64 // in lattice units; none means 20 τ for each K
	Dt    float64   // 0 means automatic
	Start Start     // "" means Step
}

// Times in units of τ.
const (
	defaultTime = 20
	longestTime = 1e5
)

const (
	leastK, mostK = 1e-6, 0.75
	mostUpdates   = 1e15 // site updates in one member: days on a core
	mostInFlight  = 256
)

// Validate refuses a job that is meaningless, unstable or too large.
func (j Job) Validate() error {
	if j.Start != "" && j.Start != Step && j.Start != OTOC {
		return work.BadInput("unknown initial condition %q: choose step or otoc", j.Start)
	}
	if len(j.K) == 0 {
		return work.BadInput("the list of K is empty")
	}
	if !(j.Dt >= 0) {
		return work.BadInput("dt = %v must be positive", j.Dt)
	}
	for _, k := range j.K {
		switch {
		case !(k > 0):
			return work.BadInput("K = %v must be positive: without interactions there is no travelling wave", k)
		case k < leastK:
			return work.BadInput("K = %v is below %v, where a step's growth is lost in rounding", k, leastK)
		case k > mostK:
			return work.BadInput("K = %v is above %v, where the front is too narrow to move smoothly over the lattice", k, mostK)
		case j.Dt > stableStep(k):
			return work.BadInput("dt = %v is unstable at K = %v: the limit is 1/(8 + 16 K²) = %.6g", j.Dt, k, stableStep(k))
		}
	}
	for _, t := range j.T {
		if !(t > 0) || math.IsInf(t, 0) {
			return work.BadInput("t = %v must be positive and finite", t)
		}
	}
	if err := work.CheckMemory(j.count()*resultBytes, smaller); err != nil {
		return err // before the members are listed
	}
	for _, p := range j.plans() {
		if err := p.validate(); err != nil {
			return err
		}
	}
	return j.Demand().Check(false)
}

const smaller = "ask for fewer rows, a larger K or a shorter time"

func (j Job) count() float64 { return float64(len(j.K)) * float64(max(1, len(j.T))) }

// Demand counts work in site updates. A member runs on one core.
func (j Job) Demand() work.Demand {
	d := work.Demand{
		Kernel: work.FrontKernel, Rate: 3e9, Rows: j.count(), Cores: min(j.count(), mostInFlight),
		Smaller: smaller, Faster: "the cost goes as 1/K³",
	}
	var widest float64
	for _, p := range j.plans() {
		d.Work, d.Bytes, widest = d.Work+float64(p.Cost()), d.Bytes+resultBytes+32*float64(p.samples()), max(widest, float64(p.sites()))
	}
	d.Width = widest * d.Cores
	d.Bytes, d.Records = d.Bytes+24*d.Width, 8*d.Width
	return d
}

// stableStep is the largest dt at which the update keeps ρ in order, and so within 0…1.
func stableStep(k float64) float64 { return 1 / math.FMA(16*k, k, 8) }

// plans lists the members, with T changing fastest.
func (j Job) plans() []plan {
	var plans []plan
	for _, k := range j.K {
		times, dt := j.T, j.Dt
		if len(times) == 0 {
			times = []float64{defaultTime / k / k}
		}
		if dt == 0 {
			dt = min(0.1, 0.9*stableStep(k))
		}
		for _, t := range times {
			plans = append(plans, plan{k: k, t: t, dt: dt, otoc: j.Start == OTOC})
		}
	}
	return plans
}

func (p plan) validate() error {
	if tau := units.Time(p.k); p.t > longestTime*tau {
		return work.BadInput("t = %v is %.3g τ at K = %v, and the limit is %v τ: %v τ give the speed to five digits", p.t, p.t/tau, p.k, longestTime, defaultTime)
	}
	if updates := p.t / p.dt * float64(p.sites()); updates > mostUpdates {
		return work.BadInput("K = %v to t = %.6g with dt = %.3g needs %.2g site updates, and the limit is %g: raise K or dt, or lower t", p.k, p.t, p.dt, updates, mostUpdates)
	}
	return nil
}
