package ensemble

import (
	"cmp"
	"context"
	"math"
	"slices"
	"unsafe"

	"membrane/internal/run/work"
	"membrane/internal/solvers/master"
	"membrane/kernels"
)

// SpreadJob follows one starting string, for each K.
type SpreadJob struct {
	Sampling
	K []float64
	// Sites makes the chain 0…Sites−1. With 0 it reaches as far as the string can, to
	// negative sites too, and acts as an endless one.
	Sites int
	Start []int // nil: the two middle sites, or 0 and 1
	Times []float64
}

// Snapshot is the ensemble at one K and time.
type Snapshot struct {
	K, T     float64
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

// layout is where a job's sites lie on the chain that is computed.
type layout struct {
	sites    int
	origin   int   // the index of site 0
	start    []int // the indices of the starting string
	from, to int   // the sites reported, ends included
}

// StartingSites gives the starting string, with the default filled in.
func (j SpreadJob) StartingSites() []int {
	if j.Start != nil {
		return slices.Sorted(slices.Values(j.Start))
	}
	second := max(1, j.Sites/2)
	return []int{second - 1, second}
}

func (j SpreadJob) layout(k float64) layout {
	l := layout{sites: j.Sites, start: j.StartingSites(), to: j.Sites - 1}
	first, last, end := l.start[0], l.start[len(l.start)-1], slices.Max(j.Times)
	switch {
	case j.Sites > 0:
	case j.Sampler == Master:
		l.sites = max(masterSites, last-first+1)
		l.origin = (l.sites-(last-first+1))/2 - first
		l.from, l.to = -l.origin, l.sites-l.origin-1
	default:
		pad, shown := padding(j.chain(k), end), reach(k, end, 20)
		l.origin = pad - cellStart(first)
		l.from, l.to, l.sites = first-shown, last+shown, l.origin+last+1+pad
	}
	for i := range l.start {
		l.start[i] += l.origin
	}
	return l
}

func (j SpreadJob) sampled() (all []*series) {
	for _, k := range distinct(j.K) {
		l, chain := j.layout(k), j.chain(k)
		chain.Sites, chain.Ones, chain.Origin, chain.Tally = l.sites, l.start, l.origin, kernels.TallyProfile
		all = append(all, j.series("strings", chain, distinct(j.Times)))
	}
	return all
}

func (j SpreadJob) solved() master.Job {
	job := master.Job{Times: distinct(j.Times)}
	for _, k := range distinct(j.K) {
		l := j.layout(k)
		job.Chains = append(job.Chains, master.Chain{K: k, Sites: l.sites, Occupied: l.start})
	}
	return job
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
		return j.solved().Validate()
	}
	return j.checkSeries(j.sampled())
}

// Demand is that of a valid job. Its rows are written as they are made, so they take no memory.
func (j SpreadJob) Demand() (d work.Demand) {
	if j.Sampler == Master {
		d = j.solved().Demand()
	} else {
		d = j.seriesDemand(j.sampled())
	}
	for _, k := range j.K {
		l := j.layout(k)
		d.Bytes += float64(unsafe.Sizeof(Site{})) * float64(len(j.Times)) * float64(l.to-l.from+1)
	}
	return d
}

// Spread gives a snapshot for each K and, within it, each time. With an error, or in a
// shard, it gives those that have replicas enough for an error bar. With an error and
// a ledger, it stops once they pass work.MaxPartialRows.
func Spread(ctx context.Context, engine kernels.StringEngine, j SpreadJob, env work.Env) (snapshots []Snapshot, err error) {
	if err := j.Validate(); err != nil {
		return nil, err
	}
	j.warnOfBrickwork(env)
	if len(j.StartingSites())%2 == 1 {
		env.Notef("the starting string has an odd number of sites, so the operator is fermionic")
	}
	var found []Snapshot
	if j.Sampler == Master {
		found, err = j.solve(ctx, env)
	} else {
		found, err = j.measure(ctx, engine, env)
	}
	warnOfEnds(found, env)

	type place struct{ k, t float64 }
	byPlace := map[place]Snapshot{}
	for _, s := range found {
		byPlace[place{s.K, s.T}] = s
	}
	for _, k := range j.K {
		for _, t := range j.Times {
			if s, ok := byPlace[place{k, t}]; ok {
				snapshots = append(snapshots, s)
			}
		}
	}
	return snapshots, err
}

// report reads each reported site through read, which takes its index on the chain
// and gives the chance of unlike neighbours in place of the OTOC.
func (l layout) report(read func(index int) Site) []Site {
	sites := make([]Site, 0, l.to-l.from+1)
	for label := l.from; label <= l.to; label++ {
		site := read(l.origin + label)
		site.Site, site.OTOC = label, Estimate{1 - 2*site.OTOC.Value, 2 * site.OTOC.Err}
		if l.origin+label == l.sites-1 {
			site.OTOC = Estimate{math.NaN(), math.NaN()}
		}
		sites = append(sites, site)
	}
	return sites
}

func (j SpreadJob) solve(ctx context.Context, env work.Env) (snapshots []Snapshot, _ error) {
	job := j.solved()
	profiles, err := master.Evolve(ctx, job, env)
	for c, chain := range job.Chains {
		l := j.layout(chain.K)
		for n, p := range profiles[c] {
			s := Snapshot{K: chain.K, T: job.Times[n], Sites: l.report(func(i int) Site {
				return Site{
					Density: Estimate{Value: p.Occupied[i]}, OTOC: Estimate{Value: p.Unlike[i]},
					Left: Estimate{Value: p.LeftEnd[i]}, Right: Estimate{Value: p.RightEnd[i]},
				}
			})}
			for _, density := range p.Occupied {
				s.Size.Value += density
			}
			snapshots = append(snapshots, s)
		}
	}
	return snapshots, err
}

func (j SpreadJob) measure(ctx context.Context, engine kernels.StringEngine, env work.Env) (snapshots []Snapshot, _ error) {
	all, rows := j.sampled(), 0
	err := j.sample(ctx, engine, env, j.Demand(), all)
	for _, e := range all {
		l := j.layout(e.rule.K)
		for _, t := range e.tallies() {
			if err != nil && env.Ledger != nil && rows > work.MaxPartialRows {
				return snapshots, err // too many to be shown, so the rest need not be built
			}
			sites := viewAs[siteCounts](t.sums)
			size := viewAs[sizeCount](t.sums[len(viewAs[int64](sites)):])[0]
			s := Snapshot{K: e.rule.K, T: t.t, Replicas: t.replicas, Size: t.size(size), Sites: l.report(func(i int) Site {
				c := sites[i]
				return Site{Density: t.chance(c.occupied), OTOC: t.chance(c.unlike), Left: t.chance(c.leftEnd), Right: t.chance(c.rightEnd)}
			})}
			if s.K == 0 {
				s.Size.Err = 0 // swaps conserve it
			}
			snapshots, rows = append(snapshots, s), rows+len(s.Sites)
		}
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
			env.Notef("warning: at K = %g and t = %g the front is near an end of the chain in %.3g%% of strings; from then on the results are those of these %d sites, not of an endless chain",
				s.K, s.T, 100*near, len(s.Sites))
			return
		}
	}
}
