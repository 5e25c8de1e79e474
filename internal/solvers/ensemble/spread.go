package ensemble

import (
	"cmp"
	"context"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/master"
	"membrane/kernels"
)

// SpreadJob follows one starting string.
type SpreadJob struct {
	Sampling
	K float64
	// Sites makes the chain 0…Sites−1. With 0 it reaches as far as the string can, to
	// negative sites too, and acts as an endless one.
	Sites int
	Start []int // nil: the two middle sites, or 0 and 1
	Times []float64
}

// Snapshot is the ensemble at one time.
type Snapshot struct {
	T        float64
	Replicas int64 // 0 for Master
	Size     Estimate
	Sites    []Site
}

// Site is the ensemble on one site.
type Site struct {
	Site        int
	Density     Estimate
	OTOC        Estimate // with iγγ on this site and the next; NaN on the chain's last
	Left, Right Estimate // the chances that the string begins and ends here
}

// spreadPlan is where a job's sites lie on the chain that is computed.
type spreadPlan struct {
	origin   int // the index of site 0
	from, to int // the sites reported, ends included
	ones     []int
	sites    int
}

// StartingSites gives the starting string, with the default filled in.
func (j SpreadJob) StartingSites() []int {
	if j.Start != nil {
		return slices.Sorted(slices.Values(j.Start))
	}
	second := max(1, j.Sites/2)
	return []int{second - 1, second}
}

func (j SpreadJob) plan() spreadPlan {
	p := spreadPlan{to: j.Sites - 1, ones: j.StartingSites(), sites: j.Sites}
	first, last, end := p.ones[0], p.ones[len(p.ones)-1], slices.Max(j.Times)
	switch {
	case j.Sites > 0:
	case j.Sampler == Master:
		p.sites = max(masterSites, last-first+1)
		p.origin = (p.sites-(last-first+1))/2 - first
		p.from, p.to = -p.origin, p.sites-p.origin-1
	default:
		pad, shown := padding(j.chain(j.K), end), reach(j.K, end, 20)
		p.origin = pad - first&-kernels.StringCell
		p.from, p.to, p.sites = first-shown, last+shown, p.origin+last+1+pad
	}
	for i := range p.ones {
		p.ones[i] += p.origin
	}
	return p
}

func (j SpreadJob) sampled(p spreadPlan) survey {
	chain := j.chain(j.K)
	chain.Sites, chain.Ones, chain.Tally = p.sites, p.ones, kernels.TallyProfile
	chain.Origin = p.origin
	return j.survey("strings", chain, distinct(j.Times))
}

func (j SpreadJob) solved(p spreadPlan) master.Chain {
	return master.Chain{K: j.K, Sites: p.sites, Ones: p.ones, FairFrom: p.sites}
}

// Validate refuses a job that is ill formed or out of reach.
func (j SpreadJob) Validate() error {
	if err := cmp.Or(j.check(j.K), j.checkTimes(j.Times), checkSites(j.Sites)); err != nil {
		return err
	}
	start := j.StartingSites()
	if len(start) == 0 {
		return work.BadInput("the starting string is empty")
	}
	for i, site := range start {
		switch {
		case j.Sites > 0 && (site < 0 || site >= j.Sites):
			return work.BadInput("the starting site %d is off the chain, whose sites are 0 to %d", site, j.Sites-1)
		case site < -maxSites/4 || site > maxSites/4 && j.Sites == 0:
			return work.BadInput("the starting site %d is off an automatic chain, which starts within ±%d", site, maxSites/4)
		case i > 0 && site == start[i-1]:
			return work.BadInput("the starting site %d is repeated; γ² = 1, so leave out both or one", site)
		}
	}
	if j.Sampler == Master {
		return j.solved(j.plan()).Check(slices.Max(j.Times))
	}
	return j.sampled(j.plan()).check()
}

// Spread gives a snapshot for each time, in the job's order. With an error, or in a
// shard, it gives those that have replicas enough for an error bar. With an error and
// a ledger, it stops once they pass work.MaxPartialRows.
func Spread(ctx context.Context, engine kernels.StringEngine, j SpreadJob, env work.Env) ([]Snapshot, error) {
	if err := j.Validate(); err != nil {
		return nil, err
	}
	p := j.plan()
	if len(p.ones)%2 == 1 {
		env.Notef("the starting string has an odd number of sites, so the operator is fermionic")
	}
	var found []Snapshot
	var err error
	if j.Sampler == Master {
		found, err = j.solve(ctx, p, env)
	} else {
		found, err = j.sample(ctx, engine, p, env)
	}
	warnOfEnds(found, env)

	byTime := map[float64]Snapshot{}
	for _, s := range found {
		byTime[s.T] = s
	}
	var snapshots []Snapshot
	for _, t := range j.Times {
		if s, ok := byTime[t]; ok {
			snapshots = append(snapshots, s)
		}
	}
	return snapshots, err
}

// snapshot reads each reported site through read, which takes its index on the
// chain and gives the chance of unlike neighbours in place of the OTOC.
func (p spreadPlan) snapshot(t float64, read func(index int) Site) Snapshot {
	s := Snapshot{T: t, Sites: make([]Site, 0, p.to-p.from+1)}
	for label := p.from; label <= p.to; label++ {
		site := read(p.origin + label)
		site.Site, site.OTOC = label, Estimate{1 - 2*site.OTOC.Value, 2 * site.OTOC.Err}
		if p.origin+label == p.sites-1 {
			site.OTOC = Estimate{math.NaN(), math.NaN()}
		}
		s.Sites = append(s.Sites, site)
	}
	return s
}

func (j SpreadJob) solve(ctx context.Context, p spreadPlan, env work.Env) ([]Snapshot, error) {
	if env.Shard.Index > 0 {
		return nil, nil
	}
	times := distinct(j.Times)
	profiles, err := master.Evolve(ctx, j.solved(p), times, env)
	var snapshots []Snapshot
	for n, profile := range profiles {
		s := p.snapshot(times[n], func(i int) Site {
			return Site{
				Density: Estimate{Value: profile.One[i]}, OTOC: Estimate{Value: profile.Unlike[i]},
				Left: Estimate{Value: profile.First[i]}, Right: Estimate{Value: profile.Last[i]},
			}
		})
		for _, density := range profile.One {
			s.Size.Value += density
		}
		snapshots = append(snapshots, s)
	}
	return snapshots, err
}

func (j SpreadJob) sample(ctx context.Context, engine kernels.StringEngine, p spreadPlan, env work.Env) ([]Snapshot, error) {
	ensemble := j.sampled(p)
	j.announce(env, ensemble.work())
	ensemble.warnOfFewTicks(env)
	looks, err := ensemble.sample(ctx, engine, env)
	var snapshots []Snapshot
	for n, l := range looks {
		if err != nil && env.Ledger != nil && len(snapshots)*(p.to-p.from+1) > work.MaxPartialRows {
			break // too many to be shown, so the rest need not be built
		}
		if l.blocks < 2 {
			continue
		}
		l.certain = ensemble.times[n] == 0
		s := p.snapshot(ensemble.times[n], func(i int) Site {
			return Site{Density: l.fraction(8 * i), OTOC: l.fraction(8*i + 2), Left: l.fraction(8*i + 4), Right: l.fraction(8*i + 6)}
		})
		l.certain = l.certain || j.K == 0 // swaps conserve the size
		s.Replicas, s.Size = l.replicas(), l.size()
		snapshots = append(snapshots, s)
	}
	return snapshots, err
}

// warnOfEnds tells of the first time at which strings have come within two sites of an end.
func warnOfEnds(snapshots []Snapshot, env work.Env) {
	for _, s := range snapshots {
		left, right := 1.0, 1.0
		for i := 2; i < len(s.Sites); i++ {
			left -= s.Sites[i].Left.Value
			right -= s.Sites[i-2].Right.Value
		}
		if near := max(left, right); near > 1e-4 {
			env.Notef("warning: at t = %g the front is near an end of the chain in %.3g%% of strings; from then on the results are those of these %d sites, not of an endless chain",
				s.T, 100*near, len(s.Sites))
			return
		}
	}
}
