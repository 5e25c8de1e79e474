package work

import (
	"context"
	"iter"
	"time"
)

// Task is a member that one thread solves in one go, within seconds. An
// unfinished one is not kept. Its Cost is also its work.
type Task interface {
	Key() string
	Cost() int64
	Restore(Record) error
	// Solve returns the record to keep, which may be empty.
	Solve(ctx context.Context) (Record, error)
}

// RunTasks is Run for tasks, with as many side by side as env has threads and
// the demand has Cores.
func RunTasks[T Task](ctx context.Context, env Env, demand Demand, tasks []T) (iter.Seq2[int, T], error) {
	plan := Plan[*task]{Demand: demand, Room: demand.busy(env.Workers()), Members: make([]*task, len(tasks))}
	for i, t := range tasks {
		plan.Members[i] = &task{Task: t}
	}
	plan.Open = func() (Stepper[*task], error) {
		ctx, cancel := context.WithCancel(ctx)
		return threads{ctx, cancel, make(chan *task, int(plan.Room))}, nil
	}
	finished, err := Run(ctx, env, plan)
	return func(yield func(int, T) bool) {
		finished(func(i int, t *task) bool { return yield(i, t.Task.(T)) })
	}, err
}

type task struct {
	Task
	record Record
	err    error
	done   bool
}

func (t *task) Done() bool    { return t.done }
func (t *task) Left() float64 { return float64(t.Cost()) }

func (t *task) Restore(r Record) error {
	t.done = true
	return t.Task.Restore(r)
}

// threads is the Stepper that gives each task a goroutine.
type threads struct {
	ctx    context.Context
	cancel func()
	ended  chan *task
}

func (s threads) Admit(t *task) error {
	go func() {
		t.record, t.err = t.Solve(s.ctx)
		s.ended <- t
	}()
	return nil
}

// Advance waits for a task to end, or for the time of a slice.
func (s threads) Advance([]*task, float64) (float64, error) {
	select {
	case t := <-s.ended:
		if s.ctx.Err() == nil { // otherwise it may have been cut short
			t.done = t.err == nil
			return t.Left(), t.err
		}
	case <-time.After(sliceTime):
	}
	return 0, nil
}

func (threads) Save(*task) (Record, error) { return Record{}, nil }

func (threads) Retire(t *task) (record Record, _ error) {
	record, t.record = t.record, Record{}
	return record, nil
}

func (s threads) Close() error {
	s.cancel()
	return nil
}
