package work

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"membrane/kernels"
)

// counter counts up to its goal.
type counter struct{ goal, count int64 }

func (c *counter) Key() string   { return fmt.Sprint("goal=", c.goal) }
func (c *counter) Cost() int64   { return c.goal }
func (c *counter) Done() bool    { return c.count == c.goal }
func (c *counter) Left() float64 { return float64(c.goal - c.count) }

func (c *counter) record() Record { return Record{Ints: map[string][]int64{"count": {c.count}}} }

func (c *counter) Restore(r Record) error {
	if len(r.Ints["count"]) != 1 {
		return ErrMisfit
	}
	c.count = r.Ints["count"][0]
	return nil
}

func (c *counter) Solve(context.Context) (Record, error) {
	if c.goal == 13 {
		return Record{}, errors.New("unlucky")
	}
	c.count = c.goal
	return c.record(), nil
}

// ticker adds one to each counter in a slice, and has places for so many.
type ticker struct{ places, held, most, ticks, closed int }

func (s *ticker) Admit(*counter) error {
	if s.held == s.places {
		return kernels.ErrFull
	}
	s.held++
	s.most = max(s.most, s.held)
	return nil
}

func (s *ticker) Advance(moving []*counter, _ float64) (float64, error) {
	for _, c := range moving {
		c.count, s.ticks = c.count+1, s.ticks+1
	}
	return float64(len(moving)), nil
}

func (s *ticker) Save(c *counter) (Record, error)   { return c.record(), nil }
func (s *ticker) Retire(c *counter) (Record, error) { s.held--; return c.record(), nil }
func (s *ticker) Close() error                      { s.held, s.closed = 0, s.closed+1; return nil }

func counters(goals ...int64) (list []*counter) {
	for _, goal := range goals {
		list = append(list, &counter{goal: goal})
	}
	return list
}

func (s *ticker) plan(room float64, goals ...int64) Plan[*counter] {
	return Plan[*counter]{Demand: Demand{Rate: 1}, Members: counters(goals...), Room: room, Open: func() (Stepper[*counter], error) { return s, nil }}
}

func listed(finished iter.Seq2[int, *counter]) (text string) {
	for i, c := range finished {
		text += fmt.Sprintf("%d:%d ", i, c.count)
	}
	return text
}

func TestRunKeepsToItsRoomAndDoesRepeatsOnce(t *testing.T) {
	for _, c := range []struct{ room, places, most int }{{0, 9, 1}, {2, 9, 2}, {9, 2, 2}, {9, 9, 3}} {
		s := &ticker{places: c.places}
		var done, total float64
		finished, err := Run(t.Context(), Env{OnProgress: func(d, t float64) { done, total = d, t }}, s.plan(float64(c.room), 3, 5, 3, 0, 2))
		if got := listed(finished); err != nil || got != "0:3 1:5 2:3 3:0 4:2 " || s.most != c.most || s.ticks != 10 || done != 10 || total != 10 || s.closed != 1 {
			t.Errorf("%+v: %s, %+v, progress %v of %v, error %v", c, got, s, done, total, err)
		}
	}
	if _, err := Run(t.Context(), Env{}, new(ticker).plan(9, 3)); !errors.Is(err, kernels.ErrFull) {
		t.Errorf("with no place at all: %v", err)
	}
}

func TestStoppedShardsLoseAndRepeatNoWork(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	s, ledger := &ticker{places: 2}, new(MemoryLedger)
	for index, want := range []string{"1:7 ", "0:3 2:4 "} {
		finished, err := iter.Seq2[int, *counter](nil), context.Canceled
		for errors.Is(err, context.Canceled) {
			finished, err = Run(stopped, Env{Ledger: ledger, Shard: Shard{index, 2}}, s.plan(9, 3, 7, 4))
		}
		if got := listed(finished); err != nil || got != want {
			t.Errorf("shard %d: %s, error %v", index, got, err)
		}
	}
	if record, _ := ledger.Get("goal=7"); s.ticks != 14 || !record.Done {
		t.Errorf("%d ticks, and the record %v", s.ticks, record)
	}
	ledger.Put("goal=4", Record{})
	if finished, err := Run(t.Context(), Env{Ledger: ledger}, s.plan(9, 3, 4)); listed(finished) != "" || !strings.Contains(fmt.Sprint(err), `"goal=4" does not fit`) {
		t.Errorf("with a foreign record: %v", err)
	}
}

func TestLongRunIsAnnouncedByWhatIsLeft(t *testing.T) {
	var notes []string
	env := Env{Ledger: new(MemoryLedger), Threads: 2, OnNote: func(text string) { notes = append(notes, text) }}
	for range 2 {
		if _, err := Run(t.Context(), env, (&ticker{places: 1}).plan(1, 600)); err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Equal(notes, []string{"this run needs roughly 5 minutes on 2 of the CPU's cores"}) {
		t.Errorf("notes %q", notes)
	}
}

func TestTasksAreSolvedAndKept(t *testing.T) {
	env := Env{Ledger: new(MemoryLedger), Threads: 3}
	env.Keep("goal=2", Record{Ints: map[string][]int64{"count": {20}}})
	finished, err := RunTasks(t.Context(), env, Demand{Rate: 1}, counters(1, 2, 3, 1, 4, 5))
	if got := listed(finished); err != nil || got != "0:1 1:20 2:3 3:1 4:4 5:5 " || len(env.Ledger.Keys()) != 5 {
		t.Errorf("%s, error %v", got, err)
	}
	if finished, err := RunTasks(t.Context(), env, Demand{Rate: 1}, counters(13)); listed(finished) != "" || err == nil {
		t.Errorf("a failed task gave the error %v", err)
	}
}

func TestOnlyFailuresAreErrors(t *testing.T) {
	if Converged.Err() != nil || Unbound.Err() != nil || !strings.Contains(fmt.Sprint(StepCap.Err()), "step-cap") {
		t.Error(Converged.Err(), Unbound.Err(), StepCap.Err())
	}
}
