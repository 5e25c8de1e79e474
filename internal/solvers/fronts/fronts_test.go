package fronts

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"membrane/cpu"
	"membrane/internal/run/work"
	"membrane/internal/run/work/worktest"
)

func solveOn(ctx context.Context, options cpu.Options, job Job, env work.Env) ([]Wave, error) {
	backend := cpu.New(options)
	waves, err := Solve(ctx, backend, job, env)
	return waves, errors.Join(err, backend.Close())
}

func solve(tb testing.TB, job Job, env work.Env) []Wave {
	tb.Helper()
	waves, err := solveOn(tb.Context(), cpu.Options{Threads: 1}, job, env)
	if err != nil {
		tb.Fatal(err)
	}
	return waves
}

func TestSchemeSpeedIsTheLeastOfTheTails(t *testing.T) {
	for _, k := range []float64{1e-3, 0.02, 0.7} {
		const dt = 0.05
		least := math.Inf(1)
		for decay := k; decay < 5*k; decay += k / 4096 {
			least = min(least, math.Log(1+dt*(8*(math.Cosh(decay)-1)+32*k*k))/(decay*dt))
		}
		if speed, _ := SchemeFront(k, dt); math.Abs(speed/least-1) > 1e-8 {
			t.Errorf("K = %v: speed %v, and a search gives %v", k, speed, least)
		}
	}
	if speed, decay := SchemeFront(1e-5, 0.1); math.Abs(speed/1e-5-16*math.Sqrt2) > 1e-7 || math.Abs(decay/1e-5-2*math.Sqrt2) > 1e-7 {
		t.Errorf("speed %v and decay %v do not tend to 16√2 K and 2√2 K", speed, decay)
	}
}

func TestFitGivesTheSchemesSpeedAndBramsonsLag(t *testing.T) {
	for _, job := range []Job{
		{K: []float64{0.05, 0.2, mostK}},
		{K: []float64{0.05, 0.2, mostK}, Start: OTOC},
		{K: []float64{0.05}, T: []float64{2000}, Dt: 0.03},
		{K: []float64{0.05}, T: []float64{4000}, Start: OTOC},
		{K: []float64{0.3}, T: []float64{20000}}, // long past the end of float64's range
	} {
		for _, w := range solve(t, job, work.Env{}) {
			if w.Status != work.Converged || !(math.Abs(w.Speed-w.SchemeSpeed) < 2e-5) || !(math.Abs(w.LogCoefficient/-1.5-1) < 0.05) {
				t.Errorf("%s, K = %v, T = %v: %s, speed %v for %v, coefficient %v", w.Start, w.K, w.T, w.Status, w.Speed, w.SchemeSpeed, w.LogCoefficient)
			}
		}
	}
}

// wholeChain evolves ρ plainly on the sites −half…half−1, with no window and no mirror.
func wholeChain(k, dt float64, steps, half int, start Start) []float64 {
	rho, next := make([]float64, 2*half), make([]float64, 2*half)
	if start == OTOC {
		rho[half-1], rho[half] = 1, 1
	} else {
		for i := range half {
			rho[i], next[i] = 0.5, 0.5
		}
	}
	for range steps {
		for i := 1; i < len(rho)-1; i++ {
			r := rho[i]
			next[i] = r + dt*(4*(rho[i-1]+rho[i+1]-2*r)+32*k*k*r*(1-r)*(1-2*r))
		}
		rho, next = next, rho
	}
	return rho
}

func TestWindowFollowsTheWholeChain(t *testing.T) {
	const k, half = 0.2, 3000
	for _, start := range []Start{Step, OTOC} {
		for _, steps := range []int{3, 5000} {
			w := solve(t, Job{K: []float64{k}, T: []float64{0.1 * float64(steps)}, Start: start}, work.Env{})[0]
			want, last := wholeChain(k, 0.1, steps, half, start), w.Profiles[len(w.Profiles)-1]
			for i, x := range last.X {
				if there := want[half+int(x-0.5)]; math.Abs(last.Rho[i]-there) > 1e-6 {
					t.Fatalf("%s after %d steps: ρ(%v) = %v, want %v", start, steps, x, last.Rho[i], there)
				}
			}
		}
	}
}

func TestShortRunShowsNoFit(t *testing.T) {
	var notes string
	w := solve(t, Job{K: []float64{0.05}, T: []float64{400}}, work.Env{OnNote: func(text string) { notes += text }})[0]
	if w.Status != work.TooShort || !math.IsNaN(w.Speed) || !math.IsNaN(w.LogCoefficient) || !strings.Contains(notes, "2000") {
		t.Errorf("status %s, speed %v, coefficient %v, notes %q", w.Status, w.Speed, w.LogCoefficient, notes)
	}
}

func TestWaveGivesTheTimeReached(t *testing.T) {
	waves := solve(t, Job{K: []float64{0.1}, T: []float64{0.01, 0.3, 0.35}}, work.Env{})
	for i, want := range []float64{0.1, 0.3, 0.4} {
		if waves[i].T != want {
			t.Errorf("asked for t = %v in steps of 0.1: reached %v, want %v", waves[i].Asked, waves[i].T, want)
		}
	}
}

func TestBrokenRunGivesTheSameBits(t *testing.T) {
	job := Job{K: []float64{0.1, 0.3, 0.1}, Start: OTOC}
	got := worktest.Broken(t, 7, func(ctx context.Context, env work.Env, stops int) ([]Wave, error) {
		return solveOn(ctx, cpu.Options{Threads: 1 + stops%3, Portable: stops%5 == 0}, job, env)
	})
	if want := solve(t, job, work.Env{}); len(got) != 3 || !reflect.DeepEqual(got, want) {
		t.Error("the broken run differs from the whole one")
	}
}

func TestForeignRecordIsRefused(t *testing.T) {
	env := work.Env{Ledger: new(work.MemoryLedger)}
	job := Job{K: []float64{0.3}}
	solve(t, job, env)
	job.Dt = 0.05
	if _, err := solveOn(t.Context(), cpu.Options{}, job, env); err == nil || !strings.Contains(err.Error(), "does not fit") {
		t.Errorf("error %v", err)
	}
}

func TestBadJobsAreRefused(t *testing.T) {
	k := []float64{0.1}
	for cause, job := range map[string]Job{
		"empty":             {},
		"NaN":               {K: []float64{math.NaN()}},
		"no travelling":     {K: []float64{0}},
		"rounding":          {K: []float64{1e-300}},
		"too narrow":        {K: []float64{math.Inf(1)}},
		"site updates":      {K: []float64{1e-5}},
		"1/(8 + 16 K²)":     {K: k, Dt: 0.125},
		"dt = -1":           {K: k, Dt: -1},
		"dt = 1e-300":       {K: k, Dt: 1e-300},
		"t = 0":             {K: k, T: []float64{0}},
		"τ":                 {K: k, T: []float64{1e300}},
		"initial condition": {K: k, Start: "ramp"},
	} {
		if err := job.Validate(); !errors.Is(err, work.ErrBadInput) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v: error %v, want %q", job, err, cause)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		solve(b, Job{K: []float64{0.02}}, work.Env{})
	}
}
