// Package population runs independent guided populations until their error meets a
// target, and from them gives the chain's line tension at any K.
package population

import (
	"context"
	"iter"
	"math"
	"math/rand/v2"

	"membrane/internal/run/work"
	"membrane/kernels"
)

// Series asks for independent populations that all follow one Course. Population i
// depends on the name, the course, its size and i alone, and how many count depends
// only on those before. So a tighter target takes up where a looser one ended.
type Series struct {
	Name string // names the record and keys the random streams
	// Prepare is called only if there is work to do.
	Prepare func(context.Context) (Course, error)
	// Marks is the number of stretches, equal in steps, after which ln Z is noted.
	Marks int

	// Least populations of Replicas come first. While they are near collapse, they
	// are replaced by larger ones, up to MostReplicas.
	Least, Replicas, MostReplicas int
	// Excess is a sample's error over the target. Populations are added until it is 1 or less.
	Excess func(Sample) float64

	// Work is that of one replica on the whole course, as StepWork counts it. It
	// weighs the series for shards, so it must not depend on the target.
	Work float64
	// Expected guesses the number of populations, and Sites the window, for Demand.
	Expected float64
	Sites    int
}

// Course is what each population of a series goes through.
type Course struct {
	Chain kernels.PopulationChain // its Replicas is not read
	Steps []kernels.PopulationStep
	// Draw is as for kernels.PopulationRule.Start. Many goroutines call it at once.
	Draw func(random *rand.Rand, occupied []bool) (level int64)
}

// MostPopulations ends a series that has not met its target.
const MostPopulations = 1 << 20

// StepWork is the work of one replica in one step: roughly, nanoseconds of a core.
func StepWork(c kernels.PopulationChain, time float64, walls int) float64 {
	sites, quartic := float64(c.Sites), float64(c.K*c.K)
	perTime := 0.05 + float64(0.05*quartic)
	if c.Brickwork {
		perTime = 0.025 + float64(6*quartic)
	}
	return 12 + float64(sites*(float64(time*perTime)+float64(0.08*float64((walls+7)/8))))
}

// Demand is what the series ask of the machine. The caller adds rows and advice.
func Demand(series []Series) work.Demand {
	d := work.Demand{Kernel: work.PopulationKernel, Rate: 1e9}
	var largest float64
	for _, s := range series {
		populations := min(max(s.Expected, float64(s.Least)), MostPopulations)
		d.Work += populations * float64(s.Replicas) * s.Work
		d.Records += 8 * populations * float64(s.Marks+1)
		d.Cores, d.Width = max(d.Cores, populations), max(d.Width, populations*float64(s.Replicas))
		largest = max(largest, float64(s.Least)*populationBytes(s.Replicas, s.Sites))
	}
	d.Bytes, d.Records = d.Records+4*largest, d.Records+largest
	return d
}

func populationBytes(replicas, sites int) float64 {
	return float64(replicas) * (96 + float64(sites)*3/8)
}

// Run takes the shard's share of the series to their targets, one after another.
// Even with an error it returns those that are finished, each with its index.
func Run(ctx context.Context, engine kernels.PopulationEngine, env work.Env, demand work.Demand, series []Series) (iter.Seq2[int, Sample], error) {
	members := make([]*member, len(series))
	for i, s := range series {
		members[i] = &member{Series: s, sample: Sample{Replicas: s.Replicas}, wanted: s.Least}
	}
	finished, err := work.Run(ctx, env, work.Plan[*member]{
		Demand: demand, Members: members,
		Open: func() (work.Stepper[*member], error) {
			return &stepper{ctx: ctx, engine: engine, threads: env.Workers()}, nil
		},
	})
	return func(yield func(int, Sample) bool) {
		finished(func(i int, m *member) bool { return yield(i, m.sample.first(m.wanted)) })
	}, err
}

// review decides, each time that the populations wanted are there, whether more are.
func (m *member) review() {
	for !m.done && len(m.sample.LnZ) >= m.wanted {
		sample := m.sample.first(m.wanted)
		if m.wanted == m.Least && sample.strained() && 2*sample.Replicas <= min(m.MostReplicas, kernels.MaxReplicas) {
			m.enlarge()
			return
		}
		excess := m.Excess(sample)
		if m.done = !(excess > 1) || sample.Collapse() != "" || m.wanted == MostPopulations; !m.done {
			growth := min(max(1.1*excess*excess, 1.2), 8)
			m.wanted = min(4*int(math.Ceil(float64(m.wanted)*growth/4)), MostPopulations)
		}
	}
}

// enlarge starts again with four times the replicas, which halves the spread of ln Z.
func (m *member) enlarge() {
	replicas := 4 * m.sample.Replicas
	if replicas > min(m.MostReplicas, kernels.MaxReplicas) {
		replicas /= 2
	}
	m.sample = Sample{Replicas: replicas}
}
