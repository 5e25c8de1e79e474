package walls

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"membrane/cpu"
	"membrane/internal/run/work"
	"membrane/internal/support/reference"
	"membrane/kernels"
)

func backend(t *testing.T, threads int) *cpu.Backend {
	b := cpu.New(cpu.Options{Threads: threads})
	t.Cleanup(func() { _ = b.Close() })
	return b
}

// solve returns a job's results and its notes.
func solve(t *testing.T, job Job) ([]Result, string) {
	t.Helper()
	var notes strings.Builder
	results, err := Solve(t.Context(), backend(t, 1), job, work.Env{OnNote: func(text string) { notes.WriteString(text) }})
	if err != nil || len(results) != len(job.K)*len(job.V) {
		t.Fatalf("%d results for %+v: %v", len(results), job, err)
	}
	return results, notes.String()
}

func list(values ...float64) []float64 { return values }

func TestReferenceTable(t *testing.T) {
	for _, row := range reference.Rows(t, "lattice") {
		k, v := row.Float("k"), row.Float("v_over_vc")
		check := func(method Method, gBound, slopeBound float64) {
			results, _ := solve(t, Job{K: list(k), V: list(v, -v), Method: method})
			for i, sign := range list(1, -1) {
				r := results[i]
				if r.Status != work.Converged || !(math.Abs(r.G-row.Float("g")) < gBound && math.Abs(r.Slope-sign*row.Float("slope")) < slopeBound) {
					t.Errorf("%s: got %+v, want g = %s, slope = ±%s", method, r, row.Text("g"), row.Text("slope"))
				}
			}
		}
		check(Newton, 1e-9, 1e-8)
		if k == 0.02 {
			check(Explicit, 1e-8, 1e-5)
		}
	}
}

func TestPapersStaticEnergies(t *testing.T) {
	results, _ := solve(t, Job{K: list(0.02, 0.01, 0.005), V: list(0)})
	for i, want := range list(0.03999645, 0.01999956, 0.00999995) {
		if r := results[i]; !(math.Abs(r.Energy/want-1) < 2e-6) {
			t.Errorf("K = %g: E(0) = %.9f, want %.8f", r.K, r.Energy, want)
		}
	}
}

func TestStaticWallTendsToItsClosedFormAsKSquared(t *testing.T) {
	results, _ := solve(t, Job{K: list(0.08, 0.04, 0.02), V: list(0), Tolerance: 1e-8, Profiles: true})
	var deviations []float64
	for _, r := range results {
		theta, worst := r.Theta(), 0.0
		for i := range theta {
			worst = max(worst, math.Abs(theta[i]-math.Atan(math.Exp(2*r.K*float64(i-len(theta)/2)))))
		}
		deviations = append(deviations, worst)
		if shift := (1 - r.Energy/(2*r.K)) / (r.K * r.K); !(math.Abs(shift-2.0/9) < r.K*r.K) {
			t.Errorf("K = %g: 1 − E/2K = %g K², want 2K²/9", r.K, shift)
		}
	}
	for i := 1; i < len(deviations); i++ {
		if ratio := deviations[i-1] / deviations[i]; !(math.Abs(ratio-4) < 0.1) {
			t.Errorf("deviations %v do not fall fourfold as K halves", deviations)
		}
	}
}

func TestMethodsReachOneWall(t *testing.T) {
	job := Job{K: list(0.07), V: list(-0.83, 0.37), Tolerance: 1e-9, Profiles: true}
	explicit, _ := solve(t, job)
	job.Method = Newton
	direct, _ := solve(t, job)
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
	for i, r := range explicit {
		if !slices.EqualFunc(r.Theta(), direct[i].Theta(), near) || !slices.EqualFunc(r.Phi(), direct[i].Phi(), near) {
			t.Errorf("v = %g: the walls differ", r.V)
		}
		if centre := r.Sites / 2; (r.Theta()[centre] > r.Phi()[centre]) != (r.V > 0) {
			t.Errorf("v = %g: θ does not trail φ", r.V)
		}
	}
}

// On a coarse lattice the update has a second, unstable fixed point, and a
// mode that breaks the symmetry at the centre.
func TestMethodsAgreeWhereverBothConverge(t *testing.T) {
	job := Job{K: floats.Span(make([]float64, 19), 0.1, 1), V: floats.Span(make([]float64, 61), 0, 0.9), Method: Newton}
	direct, _ := solve(t, job)
	job.Method = Explicit
	for _, job.Tolerance = range list(DefaultTolerance, 1e-9) {
		explicit, _ := solve(t, job)
		both := 0
		for i, r := range explicit {
			if d := direct[i]; r.Status == work.Converged && d.Status == work.Converged {
				if both++; !(math.Abs(r.G-d.G) < job.Tolerance/100 && math.Abs(r.Slope-d.Slope) < job.Tolerance) {
					t.Errorf("K = %g, v = %g: g = %v and %v, slope %v and %v", r.K, r.V, r.G, d.G, r.Slope, d.Slope)
				}
			}
		}
		if both < len(explicit)/2 {
			t.Errorf("tolerance %g: both converge at only %d points of %d", job.Tolerance, both, len(explicit))
		}
	}
}

func TestNewtonFindsTheStableWallOfAPair(t *testing.T) {
	for _, method := range []Method{Explicit, Newton} {
		if results, _ := solve(t, Job{K: list(0.7), V: list(0.45), Method: method}); !(math.Abs(results[0].G-0.4703663565) < 1e-9) {
			t.Errorf("%s: %+v; the unstable wall has g = 0.4845", method, results[0])
		}
	}
}

func TestOnlyAFallingCStopsAMember(t *testing.T) {
	for _, c := range []struct {
		before, now float64
		want        work.Status
	}{
		{9e-5, 8e-5, work.Converged},
		{8e-5, 9e-5, ""},
		{3e-4, 2e-4, ""},
		{1e-13, 2e-13, work.PinnedByRounding},
	} {
		m := Job{}.plan(point{0.02, 0.5})
		if m.history = list(1000, c.before, 1040, c.now); m.stopReason() != c.want {
			t.Errorf("c from %g to %g: %q, want %q", c.before, c.now, m.stopReason(), c.want)
		}
	}
	m := Job{Tolerance: 1e-300}.plan(point{0.02, 0.5})
	if m.history = list(1000, 2e-13, 1040, 1e-13); m.stopReason() != "" {
		t.Errorf("c is still falling, yet the member is %s", m.stopReason())
	}
}

func TestSeparationIsTheContinuumsToOrderKSquared(t *testing.T) {
	for _, row := range reference.Rows(t, "continuum") {
		if v := row.Float("v_over_vc"); v <= 0.9 {
			results, _ := solve(t, Job{K: list(0.002), V: list(v), Method: Newton})
			if got := results[0].Separation; !(math.Abs(got-row.Float("separation")) < 1e-5/(1-v)) {
				t.Errorf("v = %g: separation %.7f, want %s", v, got, row.Text("separation"))
			}
		}
	}
}

func TestUnboundAtOnce(t *testing.T) {
	results, err := Solve(t.Context(), nil, Job{K: list(1e-9), V: list(1, -1.5)}, work.Env{})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		if r.Status != work.Unbound || r.G != math.Abs(r.V) || r.Slope != math.Copysign(1, r.V) || r.Steps != 0 {
			t.Errorf("got %+v", r)
		}
	}
}

// Each free front falls behind the frame at v − v_c, plus (3/2λ) ln t, once K is
// small and the walls are far enough apart not to feel each other.
func TestWallsDriftApartPastCritical(t *testing.T) {
	job := Job{K: list(0.02), V: list(1.1), PastCritical: true, Duration: 2}
	early, _ := solve(t, job)
	job.Duration = 3
	late, _ := solve(t, job)
	want := 2 * (0.1*16*math.Sqrt2 + 1.5/(2*math.Sqrt2)*math.Log(1.5))
	if drift := late[0].Separation - early[0].Separation; late[0].Status != work.Unbound || !(math.Abs(drift-want) < 0.2) {
		t.Errorf("%s, drifting by %g l, want %g", late[0].Status, drift, want)
	}
}

func TestFailuresAreNamedAndShowNoFigures(t *testing.T) {
	for _, c := range []struct {
		job    Job
		want   work.Status
		advice string
	}{
		{Job{K: list(0.05), V: list(0.9), HalfWidth: 4}, work.PinnedByBox, "Widen"},
		{Job{K: list(0.05), V: list(0), HalfWidth: 3, Method: Newton}, work.PinnedByBox, "Widen"},
		{Job{K: list(0.05), V: list(1.05), HalfWidth: 5, PastCritical: true}, work.PinnedByBox, "Widen"},
		{Job{K: list(0.1), V: list(0.995)}, work.PinnedByBox, "smaller K"},
		{Job{K: list(0.1), V: list(1.05), PastCritical: true, Duration: 40}, work.PinnedByRounding, "{duration}"},
		{Job{K: list(0.05), V: list(0.5), Tolerance: 1e-300}, work.PinnedByRounding, "{tol}"},
		{Job{K: list(0.05), V: list(0.5), MaxSteps: 100}, work.StepCap, "{max-steps}"},
		{Job{K: list(0.05), V: list(1.5), MaxSteps: 100, PastCritical: true}, work.StepCap, "{max-steps}"},
		{Job{K: list(1e-5), V: list(0), MaxSteps: 64}, work.StepCap, "{max-steps}"}, // c is under 1e-4 only because t is small
		{Job{K: list(0.9), V: list(0)}, work.NotConverged, "centre"},
		{Job{K: list(0.56), V: list(0.6), Tolerance: 1e-10}, work.NotConverged, "centre"},
		{Job{K: list(0.5), V: list(3), PastCritical: true}, work.BlowUp, "smaller K"},
	} {
		results, notes := solve(t, c.job)
		r := results[0]
		if r.Status != c.want || !strings.Contains(notes, c.advice) || fmt.Sprint(r.G, r.Slope, r.Energy, r.Separation) != "NaN NaN NaN NaN" {
			t.Errorf("%+v gave %+v with notes %q, want %s", c.job, r, notes, c.want)
		}
	}
}

func TestTailsHoldNoSlowSubnormalNumbers(t *testing.T) {
	results, _ := solve(t, Job{K: list(0.002), V: list(0.9), MaxSteps: 2000, Profiles: true})
	if i := slices.IndexFunc(results[0].Theta(), func(x float64) bool { return x != 0 && math.Abs(x) < 0x1p-1022 }); i >= 0 {
		t.Errorf("θ is subnormal at index %d", i)
	}
}

func TestLongRunNamesNewtonAtTheStart(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	var notes string
	env := work.Env{Threads: 2, OnNote: func(text string) { notes += text }}
	if _, err := Solve(ctx, backend(t, 1), Job{K: list(5e-4), V: list(0.9)}, env); !errors.Is(err, context.Canceled) || !strings.Contains(notes, "{method=newton}") {
		t.Errorf("error %v, notes %q", err, notes)
	}
}

// narrowEngine has room for two members.
type narrowEngine struct {
	kernels.WallBatch
	held int
}

func (e *narrowEngine) NewWallBatch() (kernels.WallBatch, error) { return e, nil }

func (e *narrowEngine) Add(w kernels.Wall) (int, error) {
	if e.held == 2 {
		return 0, kernels.ErrFull
	}
	e.held++
	return e.WallBatch.Add(w)
}

func (e *narrowEngine) Remove(id int) error {
	e.held--
	return e.WallBatch.Remove(id)
}

func TestResultsDependOnNothingButTheJob(t *testing.T) {
	job := Job{K: list(0.1, 0.06), V: list(0.7, 0, -0.7, 0.3, 2), Profiles: true}
	want, _ := solve(t, job)
	same := func(how string, got []Result, err error) {
		if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: the results differ (%v)", how, err)
		}
	}

	batch, _ := backend(t, 3).NewWallBatch()
	got, err := Solve(t.Context(), &narrowEngine{WallBatch: batch}, job, work.Env{})
	same("two members at a time on three threads", got, err)

	stopped, stop := context.WithCancel(t.Context())
	stop()
	env, runs := work.Env{Ledger: new(work.MemoryLedger)}, 0
	for err = context.Canceled; errors.Is(err, context.Canceled); runs++ {
		got, err = Solve(stopped, backend(t, 1), job, env)
	}
	same(fmt.Sprintf("in %d runs", runs), got, err)

	env = work.Env{Ledger: new(work.MemoryLedger)}
	for env.Shard = (work.Shard{Count: 3}); env.Shard.Index < 3; env.Shard.Index++ {
		if _, err := Solve(t.Context(), backend(t, 1), job, env); err != nil {
			t.Fatal(err)
		}
	}
	got, err = Solve(t.Context(), nil, job, work.Env{Ledger: env.Ledger})
	same("from three shards", got, err)

	env, capped := work.Env{Ledger: new(work.MemoryLedger)}, job
	capped.MaxSteps = 101
	if _, err := Solve(t.Context(), backend(t, 1), capped, env); err != nil {
		t.Fatal(err)
	}
	got, err = Solve(t.Context(), backend(t, 1), job, env)
	same("after a step cap", got, err)
}
