package chain

import (
	"context"
	"fmt"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/support/pool"
)

// The range of K. Below LeastK the front is far wider than any depth that fits in memory.
const (
	LeastK = 0.04
	MostK  = 1000
)

// DefaultError is the error in g that a Job without one aims at, as far as defaultDepth.
const DefaultError = 1e-5

const (
	firstDepth   = 5
	leastDepth   = 14 // the first with enough depths before it for an error
	defaultDepth = 18
	mostDepth    = 24 // a Lanczos step then takes a core a second
)

// Job asks for the line tension at each K and A, from the master equation seen from the front.
type Job struct {
	K     []float64
	A     []float64 // v/v_c
	Error float64   // the depth grows until g is this good; 0 means DefaultError
}

// Validate refuses a job that is meaningless.
func (j Job) Validate() error {
	if len(j.K) == 0 || len(j.A) == 0 {
		return work.BadInput("there is no K or no velocity to solve for")
	}
	for _, k := range j.K {
		if !(k > 0 && k <= MostK) {
			return work.BadInput("K = %v must be positive and at most %v", k, MostK)
		}
	}
	for _, a := range j.A {
		if math.IsNaN(a) || math.IsInf(a, 0) {
			return work.BadInput("v/v_c is %v, but must be finite", a)
		}
	}
	if !(j.Error >= 0) || math.IsInf(j.Error, 0) {
		return work.BadInput("{error} is %v, but must be positive and finite", j.Error)
	}
	return nil
}

// Demand counts work in rows of the generator.
func (j Job) Demand() work.Demand {
	d := work.Demand{
		Rate: 2.5e7, Rows: float64(len(j.K)) * float64(len(j.A)),
		Smaller: "raise {error}, or ask for fewer rows", Faster: "raise {error}, or use {method=population} below K = 0.1",
	}
	for _, m := range j.members() {
		d.Work, d.Bytes = d.Work+m.Left(), max(d.Bytes, math.Ldexp(32, m.likelyDepth()))
	}
	return d
}

func (j Job) members() []*member {
	members := make([]*member, len(j.K))
	for i, k := range j.K {
		members[i] = &member{k: k, target: j.Error, deepest: mostDepth}
		if j.Error == 0 {
			members[i].target, members[i].deepest = DefaultError, defaultDepth
		}
	}
	return members
}

// Solve returns the points of this shard's K, with A changing fastest. With an
// error it returns those that are finished.
func Solve(ctx context.Context, job Job, env work.Env) (points []Point, _ error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	finished, err := work.Run(ctx, env, work.Plan[*member]{
		Demand: job.Demand(), Members: job.members(),
		Open: func() (work.Stepper[*member], error) { return &stepper{threads: pool.New(env.Workers())}, nil },
	})
	for _, m := range finished {
		m.explain(env, job.Error != 0)
		for _, a := range job.A {
			if m.k < LeastK {
				points = append(points, failedPoint(m.k, a, work.PastLimit))
			} else {
				points = append(points, m.curve.point(a))
			}
		}
	}
	return points, err
}

// member is one K. It finds Λ at every node, for one depth after another.
type member struct {
	k, target float64
	deepest   int

	decays []float64 // Λ so far, with the node changing fastest
	curve  curve     // from the whole depths so far, once there are enough
	done   bool
}

func (m *member) Key() string { return fmt.Sprintf("k=%v master", m.k) }
func (m *member) Cost() int64 { return 1 + int64(1/max(m.k, LeastK)) }
func (m *member) Done() bool  { return m.done || m.k < LeastK }

// depth is the one in hand.
func (m *member) depth() int { return firstDepth + len(m.decays)/nodes }

// likelyDepth follows a rough fit to the error at leastDepth, and to its fall with each further site.
func (m *member) likelyDepth() int {
	if m.k < LeastK {
		return 0
	}
	logErr, fall := max(-52*m.k-1.7, -14), -math.Log(max(0.5, 1-2.4*m.k))
	return min(leastDepth+int(max(0, math.Ceil((logErr-math.Log(m.target))/fall))), m.deepest)
}

func (m *member) Left() (rows float64) {
	const stepsPerSite = 5
	for n := len(m.decays); !m.Done() && firstDepth+n/nodes <= max(m.depth(), m.likelyDepth()); n++ {
		depth := firstDepth + n/nodes
		rows += math.Ldexp(stepsPerSite*float64(depth), depth)
	}
	return rows
}

// add takes the next Λ, and at the end of a depth decides whether to go deeper.
func (m *member) add(decay float64) {
	depth := m.depth()
	if m.decays = append(m.decays, decay); m.depth() > depth && depth >= leastDepth {
		m.curve = newCurve(m.k, m.decays)
		// No depth helps an error that is NaN, or that comes from the nodes.
		m.done = depth == m.deepest || !(m.curve.err() > m.target && m.curve.depthErr > m.curve.floorErr)
	}
}

// record has the floats "decays", as in member.
func (m *member) record() work.Record {
	return work.Record{Floats: map[string][]float64{"decays": slices.Clip(m.decays)}}
}

// Restore reads no further than a fresh run would go, so the result does not depend on earlier targets.
func (m *member) Restore(r work.Record) error {
	decays, found := r.Floats["decays"]
	if !found {
		return work.ErrMisfit
	}
	for _, decay := range decays {
		if !m.done {
			m.add(decay)
		}
	}
	return nil
}

// explain tells why a member failed, or missed an error that was asked for.
func (m *member) explain(env work.Env, asked bool) {
	switch {
	case m.k < LeastK:
		env.Notef("%s: the master equation cannot hold a front at K = %v, below %v: use {method=population}", work.PastLimit, m.k, LeastK)
	case !m.curve.trusted():
		env.Notef("%s: at K = %v the master equation is far from its limit at a depth of %d sites: use {method=population}", work.NotConverged, m.k, m.depth()-1)
	case asked && m.curve.err() > m.target:
		env.Notef("at K = %v the master equation ends at a depth of %d sites, with an error of %.2g that is above {error}", m.k, m.depth()-1, m.curve.err())
	}
}

// stepper gives all threads to one eigenvalue at a time. An unfinished one is not kept.
type stepper struct {
	threads *pool.Pool
	lanczos *lanczos
}

func (s *stepper) Advance(moving []*member, budget float64) (rows float64, _ error) {
	for m := moving[0]; !m.done && (rows == 0 || rows < budget); {
		rows += s.step(m)
	}
	return rows, nil
}

func (s *stepper) step(m *member) (rows float64) {
	if s.lanczos == nil {
		s.lanczos = newLanczos(newGenerator(m.k, math.Sqrt(node(len(m.decays)%nodes)), m.depth()))
	}
	s.lanczos.step(s.threads)
	rows = float64(len(s.lanczos.now))
	if decay, ended := s.lanczos.decay(); ended {
		m.add(decay)
		s.lanczos = nil
	}
	return rows
}

func (*stepper) Admit(*member) error                   { return nil }
func (*stepper) Save(m *member) (work.Record, error)   { return m.record(), nil }
func (*stepper) Retire(m *member) (work.Record, error) { return m.record(), nil }

func (s *stepper) Close() error {
	s.threads.Close()
	return nil
}
