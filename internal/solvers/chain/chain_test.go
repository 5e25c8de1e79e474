package chain

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"membrane/internal/run/work"
	"membrane/internal/run/work/worktest"
	"membrane/internal/support/reference"
)

func solve(t *testing.T, job Job, env work.Env) []Point {
	t.Helper()
	points, err := Solve(t.Context(), job, env)
	if err != nil {
		t.Fatal(err)
	}
	return points
}

// checkReference holds the points of one K to the table, within both errors and within limit.
func checkReference(t *testing.T, k, target, limit float64) {
	t.Helper()
	env := work.Env{Ledger: new(work.MemoryLedger)}
	for _, row := range reference.Rows(t, "chain") {
		if row.Float("k") != k {
			continue
		}
		a, slope, rowErr := row.Float("v_over_vc"), row.Float("slope"), row.Float("g_error")
		p := solve(t, Job{K: []float64{k}, A: []float64{a}, Error: target}, env)[0]
		if off := math.Abs(p.G.Value - row.Float("g")); !(off <= p.G.Err+rowErr && off <= max(limit, rowErr)) {
			t.Errorf("K = %v, v = %v: g = %v is off by %.2g", k, a, p.G, off)
		}
		if row.Text("method") == "master" && !(math.Abs(p.Slope.Value-slope) <= p.Slope.Err+10*rowErr) {
			t.Errorf("K = %v, v = %v: the slope is %v, want %v", k, a, p.Slope, slope)
		}
		if off := math.Abs(p.Butterfly.Value - a); slope == 1 && !(off <= p.Butterfly.Err+rowErr && off <= max(limit, rowErr)) {
			t.Errorf("K = %v: v_B = %v, want %v", k, p.Butterfly, a)
		}
	}
}

func TestReference(t *testing.T) {
	for _, k := range []float64{1, 0.5, 0.3, 0.2} {
		checkReference(t, k, 0, 2e-5)
	}
}

func TestErrorCoversAShallowDepth(t *testing.T) {
	checkReference(t, 0.1, 1, 1e-3)
}

func TestNoNumberFarFromTheLimit(t *testing.T) {
	var notes string
	env := work.Env{OnNote: func(text string) { notes += text }}
	points := solve(t, Job{K: []float64{LeastK, 0.02}, A: []float64{0.1}, Error: 1}, env)
	for i, want := range []work.Status{work.NotConverged, work.PastLimit} {
		if p := points[i]; p.Status != want || !math.IsNaN(p.G.Value) || !math.IsNaN(p.Butterfly.Value) {
			t.Errorf("got %+v, want %s and no numbers", p, want)
		}
	}
	if strings.Count(notes, "{method=population}") != 2 {
		t.Errorf("the notes do not name the other method: %s", notes)
	}
}

func TestSymmetryAndLightCone(t *testing.T) {
	const butterfly = 0.47876842
	p := solve(t, Job{K: []float64{0.5}, A: []float64{0, 0.3, -0.3, butterfly - 1e-3, butterfly + 1e-3, -2}}, work.Env{})
	if p[0].Slope != (Estimate{}) || p[1].G != p[2].G || p[1].Slope.Value != -p[2].Slope.Value {
		t.Errorf("g is not even: %+v", p[:3])
	}
	if p[3].Status != work.Converged || !(p[3].G.Value > p[3].A) {
		t.Errorf("just inside v_B: %+v", p[3])
	}
	for _, p := range p[4:] {
		if p.Status != work.Unbound || p.G != (Estimate{math.Abs(p.A), 0}) || p.Slope != (Estimate{math.Copysign(1, p.A), 0}) {
			t.Errorf("beyond v_B: %+v", p)
		}
	}
}

func TestTransposeIsTheOppositeSlope(t *testing.T) {
	const depth = 6
	g := newGenerator(0.7, 0.3, depth)
	var columns [1 << depth][1 << depth]pair
	for j := range columns {
		unit := make([]pair, 1<<depth)
		unit[j] = pair{1, 1}
		for i := range unit {
			columns[j][i] = g.row(unit, i)
		}
	}
	for j := range columns {
		for i, entry := range columns[j] {
			if math.Abs(entry.right-columns[i][j].left) > 1e-15 {
				t.Fatalf("entry %d, %d is %v, and its mirror %v", i, j, entry, columns[i][j])
			}
		}
	}
}

func TestResultIgnoresHowItWasRun(t *testing.T) {
	job := Job{K: []float64{0.5, 0.4}, A: []float64{0.2}}
	want := solve(t, job, work.Env{Threads: 1})
	var ledger work.Ledger
	broken := worktest.Broken(t, 3, func(ctx context.Context, env work.Env, stops int) ([]Point, error) {
		ledger, env.Threads = env.Ledger, 2+stops%2
		if stops > 3 {
			env.Ledger = steady{env.Ledger}
		}
		return Solve(ctx, job, env)
	})
	if !reflect.DeepEqual(broken, want) {
		t.Errorf("resumed: got %v, want %v", broken, want)
	}

	env := work.Env{Ledger: steady{ledger}}
	if p := solve(t, Job{K: job.K[1:], A: job.A, Error: want[1].G.Err / 2}, env)[0]; !(p.G.Err <= want[1].G.Err/2) {
		t.Errorf("a smaller error gave %v after %v", p.G, want[1].G)
	}
	var shards []Point
	for i := range 2 {
		env.Shard = work.Shard{Index: 1 - i, Count: 2}
		shards = append(shards, solve(t, job, env)...)
	}
	slices.SortFunc(shards, func(a, b Point) int { return int(100 * (b.K - a.K)) })
	if !reflect.DeepEqual(shards, want) {
		t.Errorf("in shards, from a deeper record: got %v, want %v", shards, want)
	}
}

// steady is a ledger that never stops a run.
type steady struct{ work.Ledger }

func (steady) Due() bool { return false }

func TestBadInput(t *testing.T) {
	one := []float64{1}
	for _, job := range []Job{
		{K: one}, {A: one}, {K: []float64{-1}, A: one}, {K: []float64{math.NaN()}, A: one}, {K: []float64{2 * MostK}, A: one},
		{K: one, A: []float64{math.Inf(1)}}, {K: one, A: one, Error: -1},
	} {
		if err := job.Validate(); !errors.Is(err, work.ErrBadInput) {
			t.Errorf("%+v: got %v", job, err)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		if _, err := Solve(b.Context(), Job{K: []float64{0.2}, A: []float64{0}}, work.Env{}); err != nil {
			b.Fatal(err)
		}
	}
}
