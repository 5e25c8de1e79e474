package saddles

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"membrane/cpu"
	"membrane/internal/run/work"
	"membrane/internal/run/work/worktest"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/units"
	"membrane/internal/support/reference"
)

// quench asks for the state's sites from…to−1, on an endless chain if sites is 0.
func quench(k float64, sites, from, to int, t float64) Job {
	job := at(k, float64(from), t)
	job.Layout = region.Layout{Observable: region.State, Sites: sites, Widths: []int{to - from}}
	return job
}

func within(layout region.Layout, job Job) Job {
	job.Layout = layout
	return job
}

func s2(t *testing.T, job Job) float64 {
	t.Helper()
	return one(t, job).Parts.Sum()
}

func TestRegionsAgainstReference(t *testing.T) {
	for _, row := range reference.Rows(t, "regions") {
		if row.Text("method") == "saddle" {
			sites, from, to := int(row.Float("sites")), int(row.Float("from")), int(row.Float("to"))
			job := quench(row.Float("k"), sites, from, to, row.Float("t"))
			near(t, fmt.Sprintf("S₂ of %d…%d at t = %v", from, to, job.T), s2(t, job), row.Float("s2"), 1e-3)
		}
	}
}

func TestRegionAndComplementAgree(t *testing.T) {
	const k, sites = 0.1, 70
	for _, time := range []float64{3, 30, 200} {
		for _, cut := range []int{1, 19, 50} {
			below := s2(t, within(region.Layout{Observable: region.State, Sites: sites}, at(k, float64(cut), time)))
			near(t, "the complement's S₂", s2(t, quench(k, sites, cut, sites, time)), below, 1e-5)
			near(t, "the mirror image's S₂", s2(t, quench(k, sites, 0, sites-cut, time)), below, 1e-5)
		}
	}
}

func TestWideIntervalHasTwiceTheEntropyOfOneCut(t *testing.T) {
	const k, time = 0.1, 15
	state := region.Layout{Observable: region.State}
	for _, width := range []int{90, 1e9} { // one problem, and two
		near(t, "the state's S₂", s2(t, quench(k, 0, 0, width, time)), 2*s2(t, within(state, at(k, 0, time))), 1e-5)
		near(t, "the operator's S₂", s2(t, within(region.Layout{Widths: []int{width}}, at(k, -9, time))), 2*action(t, k, 9, time), 1e-5)
	}
}

func TestLateEntropyIsThatOfTheSmallerSide(t *testing.T) {
	const k, time = 0.1, 300
	for _, c := range []struct {
		job   Job
		sites float64
		shape region.Shape
	}{
		{quench(k, 0, 5, 35, time), 30, region.RegionCloses},
		{quench(k, 60, 0, 21, time), 21, region.RegionCloses},
		{quench(k, 60, 4, 50, time), 14, region.ComplementCloses},
		{quench(k, 2, 0, 1, time), 1, region.RegionCloses},
		{quench(k, 60, 0, 60, time), 0, region.Walls},
		{within(region.Layout{Sites: 60, Cut: new(10)}, at(k, 7, time)), 10 + 17, region.RegionCloses},
		{within(region.Layout{Sites: 60, Cut: new(9), Widths: []int{45}}, at(k, -6, time)), 2 * 15, region.ComplementCloses},
	} {
		r := one(t, c.job)
		if near(t, "S₂", r.Parts.Sum(), c.sites*units.Entropy, 1e-6); r.Shape != c.shape {
			t.Errorf("%+v: the saddle is %s, want %s", c.job, r.Shape, c.shape)
		}
	}
}

func TestShortSideOfAnIntervalClosesAlone(t *testing.T) {
	const k, time = 0.1, 80
	want := 6*units.Entropy + s2(t, within(region.Layout{Observable: region.State}, at(k, 0, time)))
	for shape, job := range map[region.Shape]Job{region.LeftCloses: quench(k, 300, 6, 150, time), region.RightCloses: quench(k, 300, 150, 294, time)} {
		r := one(t, job)
		if near(t, "S₂", r.Parts.Sum(), want, 1e-5); r.Shape != shape {
			t.Errorf("the saddle is %s, want %s", r.Shape, shape)
		}
	}
}

func TestCandidateThatDoesNotConvergeFailsItsRow(t *testing.T) {
	job := quench(0.1, 0, 0, 40, 30)
	winner := one(t, job)
	job.MaxSweeps = winner.Sweeps
	var notes string
	r := solve(t, job, work.Env{OnNote: func(text string) { notes += text }})[0]
	if r.Status != work.SweepCap || r.Shape == winner.Shape || !math.IsNaN(r.Parts.Sum()) || r.Pictured() || !strings.Contains(notes, string(r.Shape)) {
		t.Errorf("%+v, with the notes %q; the winner is %+v", r.Outcome, notes, winner.Outcome)
	}
}

func intervals() Job {
	job := within(region.Layout{Sites: 60, Cut: new(8), Widths: []int{12, 40}}, at(0.1, 0, 0))
	job.X, job.T = []float64{0, -8, 5}, []float64{0, 12}
	return job
}

func TestBrokenRunOfRegionsGivesTheSameBits(t *testing.T) {
	got := worktest.Broken(t, 2, func(ctx context.Context, env work.Env, stops int) ([]Result, error) {
		return solveOn(ctx, cpu.Options{Threads: 1 + stops%3, Portable: stops%5 == 0}, intervals(), env)
	})
	if want := solve(t, intervals(), work.Env{}); len(got) != 12 || !reflect.DeepEqual(got, want) {
		t.Error("the broken run differs from the whole one")
	}
}

func TestShardsShareOutWholeRows(t *testing.T) {
	left := solve(t, intervals(), work.Env{})
	for index := range 3 {
		for _, r := range solve(t, intervals(), work.Env{Shard: work.Shard{Index: index, Count: 3}}) {
			i := slices.IndexFunc(left, func(whole Result) bool { return reflect.DeepEqual(whole, r) })
			if i < 0 {
				t.Fatalf("shard %d has a row at X = %v, T = %v that is repeated or differs", index, r.X, r.T)
			}
			left = slices.Delete(left, i, i+1)
		}
	}
	if len(left) > 0 {
		t.Errorf("%d rows are in no shard", len(left))
	}
}
