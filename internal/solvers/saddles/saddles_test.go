package saddles

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"membrane/cpu"
	"membrane/internal/run/work"
	"membrane/internal/run/work/worktest"
	"membrane/internal/support/property"

	"pgregory.net/rapid"
)

func solveOn(ctx context.Context, options cpu.Options, job Job, env work.Env) ([]Result, error) {
	backend := cpu.New(options)
	results, err := Solve(ctx, backend, job, env)
	return results, errors.Join(err, backend.Close())
}

func solve(tb testing.TB, job Job, env work.Env) []Result {
	tb.Helper()
	results, err := solveOn(tb.Context(), cpu.Options{Threads: 1}, job, env)
	if err != nil {
		tb.Fatal(err)
	}
	return results
}

// solveProblems fails the test unless all converge.
func solveProblems(t *testing.T, problems ...problem) map[problem]*member {
	t.Helper()
	backend, solved := cpu.New(cpu.Options{Threads: 1}), map[problem]*member{}
	if err := errors.Join(Job{}.run(t.Context(), backend, work.Env{}, problems, solved), backend.Close()); err != nil {
		t.Fatal(err)
	}
	for p, m := range solved {
		if !m.converged {
			t.Fatalf("%s: %s", p.Key(), m.status())
		}
	}
	return solved
}

func at(k, x, t float64) Job {
	return Job{K: []float64{k}, X: []float64{x}, T: []float64{t}, Pictures: true}
}

func TestBrokenRunGivesTheSameBits(t *testing.T) {
	job := Job{K: []float64{0.05}, X: []float64{0, -31, 31, 800}, T: []float64{0, 60}, Pictures: true}
	got := worktest.Broken(t, 2, func(ctx context.Context, env work.Env, stops int) ([]Result, error) {
		return solveOn(ctx, cpu.Options{Threads: 1 + stops%3, Portable: stops%5 == 0}, job, env)
	})
	if want := solve(t, job, work.Env{}); len(got) != 8 || !reflect.DeepEqual(got, want) {
		t.Error("the broken run differs from the whole one")
	}
}

func TestMemberGoesOnUnderAHigherLimit(t *testing.T) {
	var notes string
	env := work.Env{Ledger: new(work.MemoryLedger), OnNote: func(text string) { notes += text }}
	job := at(0.1, 10, 20)
	job.MaxSweeps = 4
	r := solve(t, job, env)[0]
	if r.Status != work.SweepCap || r.Sweeps != 4 || !math.IsNaN(r.Parts.Sum()) || r.Pictured() || !strings.Contains(notes, "max-sweeps") {
		t.Errorf("status %s after %d sweeps, action %v, notes %q", r.Status, r.Sweeps, r.Parts.Sum(), notes)
	}
	job.MaxSweeps = 100
	if got, want := solve(t, job, env), solve(t, job, work.Env{}); !reflect.DeepEqual(got, want) {
		t.Errorf("the continued member has %+v, and a fresh one %+v", got[0].Parts, want[0].Parts)
	}
}

func TestForeignRecordIsRefused(t *testing.T) {
	env := work.Env{Ledger: new(work.MemoryLedger)}
	job := at(0.1, 10, 20)
	job.MaxSweeps = 1
	solve(t, job, env)
	job.MaxSweeps, job.Refine = 2, 2
	if _, err := solveOn(t.Context(), cpu.Options{}, job, env); err == nil || !strings.Contains(err.Error(), "does not fit") {
		t.Errorf("error %v", err)
	}
}

func TestPackingLosesNothing(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var values []float32
		for _, value := range rapid.SliceOf(rapid.Float32()).Draw(t, "values") {
			values = append(values, slices.Repeat([]float32{value}, rapid.IntRange(1, 9).Draw(t, "run"))...)
		}
		got := make([]float32, len(values))
		if words := pack(values); !unpack(words, got) || !slices.Equal(got, values) || unpack(words, make([]float32, len(values)+2)) {
			t.Fatalf("%v came back as %v", values, got)
		}
	})
	if words := pack(make([]float32, 1e6)); len(words) != 2 {
		t.Errorf("a constant field takes %d words", len(words))
	}
}

func TestSizeEstimateIsCloseAndHigh(t *testing.T) {
	for _, p := range []problem{
		endlessCut(0, 0, 1e-6, 1), endlessCut(0, 0, 1, 1), endlessCut(0, 0, 1e6, 1),
		endlessCut(0.05, 0, 400, 1), endlessCut(0.05, 0, 4e4, 3), endlessCut(1e-3, 0, 1e6, 2),
	} {
		if ratio := p.rows() / float64(len(p.cutTime())+1); ratio < 1 || ratio > 1.5 {
			t.Errorf("%+v: the estimate is %.3f times the rows", p, ratio)
		}
	}
}

func TestMemoryAndWorkGrowAsTheTime(t *testing.T) {
	short, long := at(0.05, 8000, 16000).Demand(), at(0.05, 80000, 160000).Demand()
	near(t, "the ratio of memories", long.Bytes/short.Bytes, 10, 0.05)
	near(t, "the ratio of work", long.Work/short.Work, 10, 0.05)
}

func TestBadJobsAreRefused(t *testing.T) {
	with := func(change func(*Job)) Job {
		job := at(0.1, 0, 1)
		change(&job)
		return job
	}
	for cause, job := range map[string]Job{
		"empty":         {},
		"K = -1":        at(-1, 0, 1),
		"K = NaN":       at(math.NaN(), 0, 1),
		"narrower":      at(2, 0, 1),
		"whole number":  at(0.1, 0.5, 1),
		"x = +Inf":      at(0.1, math.Inf(1), 1),
		"t = -1":        at(0.1, 0, -1),
		"t = 1e-300":    at(0.1, 0, 1e-300),
		"t = NaN":       at(0.1, 0, math.NaN()),
		"TB of memory":  at(0.05, -1e9, 1e9),
		"PB of memory":  at(0.05, 0, 1e300),
		"history has":   at(1e-4, 0, 1e8),
		"observable":    with(func(j *Job) { j.Observable = "otoc" }),
		"{refine=1000}": with(func(j *Job) { j.Refine = 1000 }),
		"{tol=1e-12}":   with(func(j *Job) { j.Tolerance = 1e-12 }),
		"max-sweeps":    with(func(j *Job) { j.MaxSweeps = -1 }),
	} {
		if err := job.Validate(); !errors.Is(err, work.ErrBadInput) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v: error %v, want %q", job, err, cause)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		solve(b, at(0.05, 80, 200), work.Env{})
	}
}
