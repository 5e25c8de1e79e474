package continuum

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"membrane/internal/run/work"
	"membrane/internal/support/reference"
)

func solveAll(t *testing.T, method Method, at func(float64) Speed, numbers ...float64) []Row {
	t.Helper()
	job := Job{Method: method}
	for _, x := range numbers {
		job.Speeds = append(job.Speeds, at(x))
	}
	rows, err := Solve(t.Context(), job, work.Env{})
	if err != nil || len(rows) != len(numbers) {
		t.Fatalf("%d rows for %d speeds: %v", len(rows), len(numbers), err)
	}
	return rows
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.15g, want %.15g within %.2g", what, got, want, tolerance)
	}
}

func agree(t *testing.T, got Row, want, tolerance Observables) {
	t.Helper()
	at := fmt.Sprintf("a = %g, gap %g: ", got.A, got.Gap)
	near(t, at+"g", got.G, want.G, tolerance.G)
	near(t, at+"slope", got.Slope, want.Slope, tolerance.Slope)
	near(t, at+"log excess", got.LogExcess, want.LogExcess, tolerance.LogExcess)
	near(t, at+"separation", got.Separation, want.Separation, tolerance.Separation)
}

func TestReferenceValues(t *testing.T) {
	tolerance := Observables{1e-11, 1e-9, 1e-6, 1e-6}
	for _, line := range reference.Rows(t, "continuum") {
		for _, sign := range []float64{1, -1} {
			want := Observables{line.Float("g"), sign * line.Float("slope"), line.Float("log_excess"), line.Float("separation")}
			agree(t, solveAll(t, Collocation, AtVelocity, sign*line.Float("v_over_vc"))[0], want, tolerance)
		}
	}
}

func TestStaticWallIsWithinItsErrorOfTheClosedForm(t *testing.T) {
	for _, row := range solveAll(t, Collocation, AtVelocity, 0, 1e-300) {
		agree(t, row, Observables{StaticTension, 0, math.Log(StaticTension), 0}, row.Error)
	}
}

func TestTensionIsConvexAndItsSlopeIsItsDerivative(t *testing.T) {
	const step = 0.01
	var velocities []float64
	for i := -2; i <= 102; i++ {
		velocities = append(velocities, float64(i)/100)
	}
	rows := solveAll(t, Collocation, AtVelocity, velocities...)
	for i := 1; i <= 102; i++ {
		before, here, after := rows[i-1], rows[i], rows[i+1]
		if !(before.G+after.G > 2*here.G && here.Slope > before.Slope) {
			t.Errorf("g is not strictly convex at a = %g", here.A)
		}
		if i > 1 && here.A < 0.8 { // Boole's rule needs a gap of many steps
			first, last := rows[i-2], rows[i+2]
			integral := 2 * step / 45 * (7*(first.Slope+last.Slope) + 32*(before.Slope+after.Slope) + 12*here.Slope)
			near(t, fmt.Sprint("∫ slope about ", here.A), integral, last.G-first.G, 1e-11)
		}
	}
}

func TestTensionJoinsTheLightCone(t *testing.T) {
	for _, row := range solveAll(t, Collocation, AtGap, 5e-3, 1e-4, 1e-12, 0) {
		near(t, "g", row.G, 1, row.Gap+1e-16)
		near(t, "slope", row.Slope, 1, 1e-12)
	}
}

// Less their leading laws, the separation and the log excess tend to constants,
// with corrections of the order of the gap. That tests the error estimates too.
func TestLawsHoldToTheLimit(t *testing.T) {
	rest := func(r Row) (separation, logExcess float64) {
		sine := math.Sqrt(r.Gap * (2 - r.Gap))
		return r.Separation - math.Pi/(math.Sqrt(8)*sine), r.LogExcess + math.Pi*(1-r.Gap)/sine
	}
	rows := solveAll(t, Collocation, AtGap, 1e-10, 1e-4, 1e-7, 1e-12, 3e-14, 2e-15, Collocation.MinGap())
	separation, logExcess := rest(rows[0])
	near(t, "the separation's constant", separation, 4.43, 0.005)
	near(t, "the prefactor's logarithm", logExcess, -6.02, 0.005)
	for _, row := range rows[1:] {
		s, e := rest(row)
		near(t, fmt.Sprint("the separation's constant at ", row.Gap), s, separation, 30*row.Gap+row.Error.Separation)
		near(t, fmt.Sprint("the prefactor at ", row.Gap), e, logExcess, 30*row.Gap+row.Error.LogExcess)
	}
}

func TestCollocationConvergesAtAnySpeed(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	gaps := make([]float64, 200)
	for i := range gaps {
		gaps[i] = math.Pow(Collocation.MinGap(), math.Pow(random.Float64(), 3))
	}
	for _, row := range solveAll(t, Collocation, AtGap, gaps...) {
		if row.Status != work.Converged || row.Error.G > 1e-13 || row.Error.LogExcess > 1e-5 || row.Error.Separation > 1e-4 {
			t.Errorf("%+v", row)
		}
	}
}

func TestShootingAgreesWithCollocation(t *testing.T) {
	velocities := []float64{0.9, -0.95, 0.98, 0.9999}
	want := solveAll(t, Collocation, AtVelocity, velocities...)
	for i, row := range solveAll(t, Shoot, AtVelocity, velocities...) {
		agree(t, row, want[i].Observables, Observables{1e-11, 1e-10, 1e-6, 1e-6})
		agree(t, row, want[i].Observables, row.Error)
	}
}

func TestRowsWithoutABoundState(t *testing.T) {
	for _, row := range solveAll(t, Collocation, AtVelocity, 1, -1, -1.5, 1e300) {
		if row.Status != work.Unbound || row.G != math.Abs(row.A) || row.Slope*row.A != row.G || !math.IsNaN(row.Separation) {
			t.Errorf("%+v", row)
		}
	}
	for _, method := range []Method{Collocation, Shoot} {
		if row := solveAll(t, method, AtGap, method.MinGap()/2)[0]; row.Status != work.PastLimit || !math.IsNaN(row.G) {
			t.Errorf("%s: %+v", method, row)
		}
	}
}

func TestGapsAndVelocitiesAreReadAsDecimals(t *testing.T) {
	for _, c := range []struct{ got, want Speed }{
		{AtVelocity(0.999999999999), Speed{0.999999999999, 1e-12}},
		{AtVelocity(-0.9), Speed{-0.9, 0.1}},
		{AtGap(0.7), Speed{0.3, 0.7}},
		{AtGap(1.9999), Speed{-0.9999, 1e-4}},
		{AtGap(1e-20), Speed{1, 1e-20}},
		{AtGap(-0.5), Speed{1.5, -0.5}},
	} {
		if c.got != c.want {
			t.Errorf("%+v, want %+v", c.got, c.want)
		}
	}
}

func TestBadJobsAreRefused(t *testing.T) {
	for _, job := range []Job{
		{nil, Collocation},
		{[]Speed{AtVelocity(0.5)}, "guess"},
		{[]Speed{AtVelocity(math.NaN())}, Collocation},
		{[]Speed{AtGap(math.Inf(1))}, Collocation},
		{[]Speed{AtVelocity(-0.89)}, Shoot},
	} {
		if _, err := Solve(t.Context(), job, work.Env{}); !errors.Is(err, work.ErrBadInput) {
			t.Errorf("%+v: error %v", job, err)
		}
	}
}

func TestShardsAndInterruptionChangeNoRow(t *testing.T) {
	job := Job{Method: Collocation}
	for i := range 40 {
		job.Speeds = append(job.Speeds, AtVelocity(float64(i%37)/40))
	}
	want, err := Solve(t.Context(), job, work.Env{Threads: 3})
	if err != nil {
		t.Fatal(err)
	}

	ledger := new(work.MemoryLedger)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	part, err := Solve(ctx, job, work.Env{Ledger: ledger, Threads: 1, OnProgress: func(_, _ float64) { stop() }})
	if !errors.Is(err, context.Canceled) || len(part) == 0 || len(part) >= len(want) {
		t.Fatalf("an interrupted run gave %d rows and the error %v", len(part), err)
	}
	total := 0
	for index := range 3 {
		rows, err := Solve(t.Context(), job, work.Env{Ledger: ledger, Shard: work.Shard{Index: index, Count: 3}})
		if total += len(rows); err != nil {
			t.Fatal(err)
		}
	}
	got, err := Solve(t.Context(), job, work.Env{Ledger: ledger})
	if err != nil || total != len(want) || !slices.Equal(got, want) {
		t.Errorf("the shards gave %d of %d rows, or their union differs: %v", total, len(want), err)
	}
}

func BenchmarkBoundState(b *testing.B) {
	for _, method := range []Method{Collocation, Shoot} {
		for _, gap := range []float64{0.1, 1e-4} {
			b.Run(fmt.Sprintf("%s/gap=%g", method, gap), func(b *testing.B) {
				for b.Loop() {
					method.solve(b.Context(), AtGap(gap))
				}
			})
		}
	}
}
