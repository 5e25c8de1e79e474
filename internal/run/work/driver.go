package work

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"membrane/kernels"
)

// Member is a part of a job with a record of its own, such as one K and v.
type Member interface {
	// Key names the record, by the member's parameters.
	Key() string
	// Cost weighs the member for Shard.Takes, so it must never change.
	Cost() int64
	// Restore takes up what an earlier run kept, or returns ErrMisfit.
	Restore(Record) error
	// Done reports whether the job asks no more of it.
	Done() bool
	// Left estimates the work to come, in the unit of the job's Demand.
	Left() float64
}

// ErrMisfit, from Restore or Admit, says that a record cannot be this member's.
var ErrMisfit = errors.New("does not fit this job")

// Stepper is a solver's physics: it holds the members in flight and advances them.
type Stepper[M Member] interface {
	// Admit takes a member in. After kernels.ErrFull it is offered again once
	// another has left; if there is no other, the run ends with that error.
	Admit(M) error
	// Advance does about budget of work, and some in any case, and returns the
	// amount. Results must not depend on the budget.
	Advance(moving []M, budget float64) (float64, error)
	// Save copies an unfinished member's state, for a checkpoint.
	Save(M) (Record, error)
	// Retire takes out a member that is done. An empty record is not kept.
	Retire(M) (Record, error)
	// Close is called last, however the run ends.
	Close() error
}

// Plan is a job as the driver sees it.
type Plan[M Member] struct {
	Demand  Demand
	Members []M                        // of those with one key, the first stands for all
	Open    func() (Stepper[M], error) // called only if there is work

	// Members are admitted, dearest first, while their sizes add up to at most
	// Room. One is admitted in any case. Without Size each counts as 1.
	Room float64
	Size func(M) float64
}

// Run takes the shard's members from their records to their ends, with a pause
// after each slice of work. Even with an error, it returns the members that are
// done, each with its index in the plan.
func Run[M Member](ctx context.Context, env Env, plan Plan[M]) (iter.Seq2[int, M], error) {
	d := driver[M]{Plan: plan, env: env}
	share, places := shareOut(env.Shard, plan.Members, M.Key, M.Cost)
	finished := make([]bool, len(share))
	err := d.recall(share, finished)
	if err == nil && len(d.waiting) > 0 {
		err = d.drive(ctx)
	}
	return func(yield func(int, M) bool) {
		for i, place := range places {
			if place >= 0 && finished[place] && !yield(i, share[place]) {
				return
			}
		}
	}, err
}

// firstSlice is the work of the first slice, in seconds of one core.
const firstSlice = 1e-4

type driver[M Member] struct {
	Plan[M]
	env     Env
	stepper Stepper[M]

	waiting, moving []M
	finished        map[string]*bool // for each member that waits or moves, where to mark its end
	full            bool             // the stepper takes no member until one leaves
	done, queued    float64          // work so far, and expected of those that wait
}

func (d *driver[M]) recall(share []M, finished []bool) error {
	if err := d.Demand.Check(d.env.Ledger != nil); err != nil {
		return err
	}
	d.finished = map[string]*bool{}
	for i, m := range share {
		key, whole := m.Key(), m.Left()
		if record, found := d.env.Recall(key); found {
			if err := m.Restore(record); err != nil {
				clear(finished)
				return nameMisfit(m, err)
			}
		}
		left := 0.0
		if finished[i] = m.Done(); !finished[i] {
			left, d.waiting, d.finished[key] = m.Left(), append(d.waiting, m), &finished[i]
		}
		d.done, d.queued = d.done+max(0, whole-left), d.queued+left
	}
	slices.SortStableFunc(d.waiting, func(a, b M) int { return cmp.Compare(b.Cost(), a.Cost()) })
	return nil
}

func nameMisfit(m Member, err error) error {
	if errors.Is(err, ErrMisfit) {
		return fmt.Errorf("the checkpoint's record %q %w", m.Key(), err)
	}
	return err
}

func (d *driver[M]) drive(ctx context.Context) (err error) {
	d.Demand.Work = d.queued
	d.Demand.warn(d.env)
	if d.stepper, err = d.Open(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.stepper.Close()) }()
	for pace := NewPace(firstSlice * d.Demand.Rate); len(d.waiting)+len(d.moving) > 0; {
		if err := d.admit(); err != nil {
			return err
		}
		start := time.Now()
		amount, err := d.stepper.Advance(d.moving, pace.Budget())
		if err != nil {
			return err
		}
		pace.Took(amount, time.Since(start))
		left, err := d.retire()
		if err != nil {
			return err
		}
		d.done += amount
		d.env.Progress(d.done, d.done+left)
		if err := d.env.Pause(ctx, d.save); err != nil {
			return err
		}
	}
	return nil
}

func (d *driver[M]) size(m M) float64 {
	if d.Size == nil {
		return 1
	}
	return d.Size(m)
}

func (d *driver[M]) admit() error {
	var used float64
	for _, m := range d.moving {
		used += d.size(m)
	}
	for len(d.waiting) > 0 && !d.full {
		m, alone := d.waiting[0], len(d.moving) == 0
		if used += d.size(m); used > d.Room && !alone {
			break
		}
		left := m.Left()
		err := d.stepper.Admit(m)
		if d.full = errors.Is(err, kernels.ErrFull) && !alone; d.full {
			break
		}
		if err != nil {
			return nameMisfit(m, err)
		}
		d.waiting, d.moving, d.queued = d.waiting[1:], append(d.moving, m), d.queued-left
	}
	return nil
}

// retire takes out the members that are done, and returns the work that is left.
func (d *driver[M]) retire() (left float64, err error) {
	if len(d.waiting) > 0 {
		left = max(0, d.queued)
	}
	still := d.moving[:0]
	for _, m := range d.moving {
		if !m.Done() {
			left, still = left+m.Left(), append(still, m)
			continue
		}
		record, err := d.stepper.Retire(m)
		if err != nil {
			return 0, err
		}
		key := m.Key()
		if record.Done = true; len(record.Ints)+len(record.Floats) > 0 {
			d.env.Keep(key, record)
		}
		*d.finished[key], d.full = true, false
	}
	d.moving = still
	return left, nil
}

func (d *driver[M]) save() error {
	for _, m := range d.moving {
		record, err := d.stepper.Save(m)
		if err != nil {
			return err
		}
		if len(record.Ints)+len(record.Floats) > 0 {
			d.env.Keep(m.Key(), record)
		}
	}
	return nil
}
