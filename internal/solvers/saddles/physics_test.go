package saddles

import (
	"math"
	"testing"

	"membrane/internal/run/work"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/units"
	"membrane/internal/support/reference"
)

func one(t *testing.T, job Job) Result {
	t.Helper()
	r := solve(t, job, work.Env{})[0]
	if r.Status != work.Converged {
		t.Fatalf("%+v: %s", job, r.Status)
	}
	return r
}

func action(t *testing.T, k, x, time float64) float64 {
	t.Helper()
	return one(t, at(k, x, time)).Parts.Sum()
}

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %v, want %v within %v, relative", what, got, want, relative)
	}
}

func TestActionAgainstReference(t *testing.T) {
	const k = 0.05
	for _, row := range reference.Rows(t, "saddle") {
		x, time := math.Round(row.Float("x_over_l")/k), row.Float("t_over_tau")/(k*k)
		near(t, "action × K at x/l = "+row.Text("x_over_l")+", t/τ = "+row.Text("t_over_tau"), k*action(t, k, x, time), row.Float("action_over_l"), 1e-3)
	}
}

// The law of Derrida and Gerschenfeld for the current in the exclusion process.
func TestFreeChainFollowsTheSquareRootLaw(t *testing.T) {
	var polylog float64
	for n := 1.0; n < 60; n++ {
		polylog += math.Pow(0.5, n) / math.Pow(n, 1.5)
	}
	near(t, "the action", action(t, 0, 0, 400), 2*polylog/math.SqrtPi*math.Sqrt(400), 1e-3)
}

func TestLimitsOfShortTimeAndOfFarCuts(t *testing.T) {
	near(t, "S/T at a short time", action(t, 0.1, 0, 1e-5)/1e-5, 2, 1e-4)
	near(t, "the action at T = 0", action(t, 0.1, -7, 0), 7*units.Entropy, 0)
	near(t, "the action far outside the light cone", action(t, 0.1, 301, 60), 301*units.Entropy, 1e-6)
	near(t, "the free chain's action at a far cut", action(t, 0, 150, 50), 150*units.Entropy, 1e-6)
}

// Hamilton and Jacobi: ∂S/∂T is the energy, which is constant along the saddle.
func TestActionGrowsByTheEnergy(t *testing.T) {
	const k, x, time = 0.1, 31, 40
	job := at(k, x, time)
	job.Refine = 4
	near(t, "∂S/∂T", action(t, k, x, time+0.5)-action(t, k, x, time-0.5), one(t, job).Parts.Hamiltonian/time, 1e-3)
}

// Over a long time the line tension sets the rate; here at v = v_c/2.
func TestLongMembraneCostsItsLineTension(t *testing.T) {
	const k, x = 0.1, 170
	time := x / (0.5 * units.CriticalSpeed(k))
	var g float64
	for _, row := range reference.Rows(t, "continuum") {
		if row.Text("v_over_vc") == "0.5" {
			g = row.Float("g")
		}
	}
	rate := (action(t, k, 2*x, 2*time) - action(t, k, x, time)) / time
	near(t, "g", rate/(units.Entropy*units.CriticalSpeed(k)), g, 1e-3)
}

func TestFinerStepsLeaveTheAction(t *testing.T) {
	for _, job := range []Job{at(0.05, 0, 40), at(0.1, 41, 50), at(0.1, 105, 50), at(0, 9, 30), at(0.3, 3, 1)} {
		coarse := one(t, job).Parts.Sum()
		job.Refine = 3
		near(t, "the action", coarse, one(t, job).Parts.Sum(), 1e-5)
	}
}

func picture(t *testing.T, job Job) Picture {
	t.Helper()
	r := one(t, job)
	if !r.Pictured() {
		t.Fatal("no picture")
	}
	return r.Picture()
}

// wall is where a field's angle first reaches π/4 in a row.
func (p Picture) wall(field []float64, row int) float64 {
	for i, x := range p.X {
		if field[row*len(p.X)+i] > math.Sqrt2-1 {
			return x
		}
	}
	return math.NaN()
}

func TestWallsStartAtTheirCutsAndBindOnlyInsideTheLightCone(t *testing.T) {
	// The cone is at 226, and a free front has lagged it by up to 4 l.
	const k, time = 0.1, 100
	for _, c := range []struct{ x, least, most float64 }{{60, 0, 10}, {-61, 0, 10}, {400, 174, 254}, {-400, 174, 254}} {
		p := picture(t, at(k, c.x, time))
		last, spacing := len(p.T)-1, p.X[1]-p.X[0]
		if start, end := p.wall(p.Z, 0), p.wall(p.ZBar, last); math.Abs(start) > 1.5*spacing || math.Abs(end-c.x) > 1.5*spacing || p.T[last] != time {
			t.Errorf("X = %v: z starts at %v and z̄ ends at %v, at time %v", c.x, start, end, p.T[last])
		}
		if gap := math.Copysign(1, c.x) * (p.wall(p.ZBar, last/2) - p.wall(p.Z, last/2)); !(gap > c.least && gap < c.most) {
			t.Errorf("X = %v: the walls are %v apart, want %v to %v", c.x, gap, c.least, c.most)
		}
	}
}

func TestStateHasAReflectingStartAndTheStaticWall(t *testing.T) {
	const k, x, time = 0.1, -13, 100
	job := at(k, x, time)
	job.Observable = region.State
	p := picture(t, job)
	for i, place := range p.X {
		static := math.Tan(math.Atan(math.Exp(2*k*(place-x))) / 2)
		// Euler's steps keep the symmetry between z and z̄ only to first order.
		if math.Abs(p.Z[i]-p.ZBar[i]) > 1e-4 || math.Abs(p.Z[i]-static) > 2e-3 {
			t.Fatalf("at x = %v, t = 0: z = %v and z̄ = %v, want %v", place, p.Z[i], p.ZBar[i], static)
		}
	}
	longer := job
	longer.T = []float64{2 * time}
	near(t, "the rate of growth", (one(t, longer).Parts.Sum()-one(t, job).Parts.Sum())/time, 2*k, 2e-3)
}

// The same saddle without the band, the reflection and the straightening: its chain has one more site.
func TestBandLeavesTheAction(t *testing.T) {
	for _, x := range []float64{30, 200, 235, 330} { // the cone is at 226
		band := endlessCut(0.2, x, 50, 1)
		whole := band
		whole.right++
		found := solveProblems(t, band, whole)
		near(t, "the action", found[band].parts.Sum(), found[whole].parts.Sum(), 1e-6)
	}
}

// At T = 20 τ the sweeps would be in the hundreds without straightening.
func TestSweepsStayFewAtLongTimes(t *testing.T) {
	for _, x := range []float64{0, 1000, 2150} {
		if r := one(t, at(0.2, x, 500)); r.Sweeps > 25 {
			t.Errorf("X = %v takes %d sweeps", x, r.Sweeps)
		}
	}
}

func TestWallThatTheLatticePinsConverges(t *testing.T) {
	job := at(1, 2, 12)
	job.MaxSweeps = 128
	one(t, job)
}
