package walls

import (
	"cmp"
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
	// mostInFlight bounds the folded sites in the batch, and so a checkpoint's size,
	// at 64 MB. That is many times what fills a GPU.
	mostInFlight = 1 << 22
	// checksPerTau is how often c is measured, once the first steps are past.
	checksPerTau = 64
	// nominalRate, in site updates per second and core, serves only for a warning.
	nominalRate = 1e9
	longRun     = 3 * time.Minute
)

// relaxation takes members through the θ update as one batch.
type relaxation struct {
	*solver
	batch           kernels.WallBatch
	waiting, moving []*run
	orders          []kernels.WallOrder
	rates           []float64
	pace            *work.Pace
	done, queued    float64 // site updates made, and expected of the waiting members
}

func (s *solver) byUpdate(ctx context.Context, engine kernels.ThetaEngine, pending []*run) (err error) {
	batch, err := engine.NewWallBatch()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, batch.Close()) }()

	slices.SortStableFunc(pending, func(a, b *run) int { return cmp.Compare(b.cost(), a.cost()) })
	x := relaxation{solver: s, batch: batch, waiting: pending, pace: work.NewPace(1e5)}
	for _, r := range pending {
		x.queued += r.workLeft()
	}
	if seconds := x.queued / nominalRate / float64(s.env.Workers()); seconds > longRun.Seconds() {
		s.env.Notef("this run needs about %.1e site updates, some %.2g hours on %d CPU cores; "+
			"--method newton reaches the same walls in seconds", x.queued, seconds/3600, s.env.Workers())
	}
	keep := x.keepUnfinished
	for err == nil && len(x.waiting)+len(x.moving) > 0 {
		if err = x.admit(); err == nil {
			err = x.advance()
		}
		if err == nil {
			err = s.env.Pause(ctx, keep)
		}
	}
	return err
}

// admit moves waiting members into the batch while there is room.
func (x *relaxation) admit() error {
	inFlight := 0.0
	for _, r := range x.moving {
		inFlight += r.half
	}
	for len(x.waiting) > 0 {
		r := x.waiting[0]
		if inFlight += r.half; inFlight > mostInFlight && len(x.moving) > 0 {
			break
		}
		if r.fields.Theta == nil {
			r.fields = kernels.SharpWall(int(r.half))
		}
		id, err := x.batch.Add(kernels.Wall{K: r.k, V: r.velocity(), Dt: r.dt, Start: r.fields})
		if errors.Is(err, kernels.ErrFull) && len(x.moving) > 0 {
			break
		} else if err != nil {
			return err
		}
		r.id, r.fields = id, kernels.Folded{}
		x.queued -= r.workLeft()
		x.waiting, x.moving = x.waiting[1:], append(x.moving, r)
	}
	return nil
}

// advance does one slice of work, which takes no member past its next check.
func (x *relaxation) advance() error {
	var sites, amount float64
	for _, r := range x.moving {
		sites += r.sites()
	}
	allowed := max(1, wholeNumber(x.pace.Budget()/sites))
	x.orders = x.orders[:0]
	for _, r := range x.moving {
		check := r.nextCheck()
		steps := min(allowed, check-r.steps, r.lastStep-r.steps)
		x.orders = append(x.orders, kernels.WallOrder{ID: r.id, Steps: int(steps), Measure: r.steps+steps == check})
		amount += float64(steps) * r.sites()
	}
	x.rates = slices.Grow(x.rates[:0], len(x.orders))[:len(x.orders)]

	start := time.Now()
	if err := x.batch.Advance(x.orders, x.rates); err != nil {
		return err
	}
	x.pace.Took(amount, time.Since(start))
	x.done += amount

	left, still := max(0, x.queued), x.moving[:0]
	for i, r := range x.moving {
		r.steps += int64(x.orders[i].Steps)
		if t := float64(r.steps) * r.dt; x.orders[i].Measure {
			r.history = append(r.history, t, r.k*t*x.rates[i])
		}
		if reason := r.stopReason(r.state); reason == "" {
			left, still = left+r.workLeft(), append(still, r)
		} else if err := x.retire(r, reason); err != nil {
			return err
		}
	}
	x.moving = still
	x.env.Progress(x.done, x.done+left)
	return nil
}

func (x *relaxation) retire(r *run, reason Status) (err error) {
	if r.fields, err = x.batch.Fields(r.id); err != nil {
		return err
	}
	x.finish(r, reason)
	return x.batch.Remove(r.id)
}

func (x *relaxation) keepUnfinished() (err error) {
	for _, r := range x.moving {
		s := r.state
		if s.fields, err = x.batch.Fields(r.id); err != nil {
			return err
		}
		x.env.Keep(r.key(), s.record(false))
	}
	return nil
}

// nextCheck is the step at which c is next measured. Checks come at the powers
// of two from 8 until they are τ/checksPerTau apart, and evenly from then on,
// wherever the slices of work happen to end.
func (r *run) nextCheck() int64 {
	interval := max(8, wholeNumber(units.Time(r.k)/(checksPerTau*r.dt)))
	for check := int64(8); check < interval; check *= 2 {
		if check > r.steps {
			return check
		}
	}
	return (r.steps/interval + 1) * interval
}

// workLeft estimates the site updates to come: from the fall of c once that is
// well under way, and before then from the plan.
func (r *run) workLeft() float64 {
	steps := max(r.expectedSteps-float64(r.steps), float64(r.steps)/20)
	if n := len(r.history); n >= 4 && !r.unbound() {
		t, c, tBefore, cBefore := r.history[n-2], r.history[n-1], r.history[n-4], r.history[n-3]
		if c < cBefore && c < 0.01 && c > r.tolerance {
			steps = math.Log(c/max(r.tolerance, 1e-15)) / math.Log(cBefore/c) * (t - tBefore) / r.dt
		}
	}
	return r.sites() * max(0, min(steps, float64(r.lastStep-r.steps)))
}
