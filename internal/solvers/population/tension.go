package population

import (
	"context"
	"maps"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/chain"
	"membrane/kernels"
)

// The limits of a Tension, and its usual error.
const (
	LeastK         = 0.0005
	MostBrickworkK = 0.5
	LeastError     = 1e-5
	DefaultError   = 1e-3
)

// Tension asks for the chain's line tension at each K and A. Each K has the same
// tilts whatever the velocities, so these cost nothing.
type Tension struct {
	K         []float64
	A         []float64 // v/v_c
	Error     float64   // the target for g; that of v_B/v_c is twice this. 0 means DefaultError
	Seed      uint64
	Brickwork bool
}

// Validate refuses a job that is meaningless or out of reach.
func (j Tension) Validate() error {
	if err := (chain.Job{K: j.K, A: j.A, Error: j.Error}).Validate(); err != nil {
		return err
	}
	switch least, most := slices.Min(j.K), slices.Max(j.K); {
	case least < LeastK:
		return work.BadInput("K = %v is below %v, the limit for populations, whose work grows as 1/K⁴; {k=0} gives the limit K → 0", least, LeastK)
	case j.Brickwork && most > MostBrickworkK:
		return work.BadInput("at K = %v, above %v, the front outruns brickwork's time step: use {sampler=exact}", most, MostBrickworkK)
	case j.target() < LeastError:
		return work.BadInput("{error} is %v, but populations hold down to %v: raise it, or use {method=master}", j.Error, LeastError)
	}
	return nil
}

func (j Tension) target() float64 {
	if j.Error == 0 {
		return DefaultError
	}
	return j.Error
}

// tilts has nodes entries for each K. A fit that needs every degree averages nothing, and
// adds its last term to the error, so each tilt aims below the target.
func (j Tension) tilts() (tilts []tilt, series []Series) {
	const margin = 1.2
	for _, k := range j.K {
		for _, levels := range tiltLevels(k) {
			t := tilt{k, levels, j.Brickwork, j.Seed}
			tilts, series = append(tilts, t), append(series, t.series(j.target()/margin))
		}
	}
	return tilts, series
}

// Demand is that of a valid job.
func (j Tension) Demand() work.Demand {
	_, series := j.tilts()
	d := Demand(series)
	d.Rows = float64(len(j.K)) * float64(len(j.A))
	d.Smaller, d.Faster = "raise {error}, or ask for fewer rows", "the work goes as 1/{error}², and rises steeply below K = 0.01"
	return d
}

// Solve returns the points with A changing fastest. Shards share out the tilts, so
// in a shard, as with an error, it returns only those K that have all of theirs.
func Solve(ctx context.Context, engine kernels.PopulationEngine, job Tension, env work.Env) (points []chain.Point, _ error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	if job.Brickwork {
		env.Notef("these are the values of the brickwork model, not of the chain: its time step lowers v_B by 0.4%% at K = 0.05, " +
			"1.1%% at 0.1 and 2.7%% at 0.2, and the errors leave that out; {sampler=exact} has no such bias")
	}
	tilts, series := job.tilts()
	finished, err := Run(ctx, engine, env, job.Demand(), series)
	samples := maps.Collect(finished)
	for i := range job.K {
		var found []Sample
		for node := range nodes {
			if sample, ok := samples[i*nodes+node]; ok {
				found = append(found, sample)
			}
		}
		if len(found) == nodes {
			points = append(points, job.points(tilts[i*nodes:][:nodes], found, env)...)
		}
	}
	if err == nil && len(points) < len(job.K)*len(job.A) {
		env.Notef("the shards share out the %d tilts of each K, so its rows come from the merge", nodes)
	}
	return points, err
}

// points gives the rows of one K.
func (j Tension) points(tilts []tilt, samples []Sample, env work.Env) (points []chain.Point) {
	k, readings := tilts[0].k, make([]reading, nodes)
	for i, t := range tilts {
		if why := samples[i].Collapse(); why != "" {
			env.Notef("%s: at K = %v and slope %.3g, %s", work.Collapsed, k, 1-t.share(), why)
			for _, a := range j.A {
				points = append(points, chain.Point{K: k, A: a, Status: work.Collapsed, G: chain.Unknown(), Slope: chain.Unknown(), Butterfly: chain.Unknown()})
			}
			return points
		}
		readings[i] = t.measure(samples[i])
	}
	fit, worst := fitCurve(k, readings), 0.0
	for _, a := range j.A {
		p := fit.point(a)
		points, worst = append(points, p), math.Max(worst, p.G.Err)
	}
	if worst > j.target() {
		env.Notef("at K = %v the error of g ends at %.2g, which is above {error}", k, worst)
	}
	return points
}
