package ensemble

import (
	"context"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/master"
	"membrane/internal/solvers/region"
)

// Finite is the layout of one width on a chain with ends. Without Sites that is
// Master's, which has the operator's region in its middle.
func (j PurityJob) Finite(width int) region.Layout {
	l := j.Layout
	if width > 0 {
		l.Widths = []int{width}
	}
	if l.Sites == 0 {
		l.Sites = masterSites
		if l.Observable != region.State {
			l.Cut = new(max(0, masterSites-width) / 2)
		}
	}
	return l
}

// sitesOf gives a point's region on a chain with ends, as the sites from…to−1. At one cut the
// operator's is the side that the fair bits start on.
func (j PurityJob) sitesOf(p Point) (from, to int) {
	r := j.Finite(p.Width).At(float64(p.X), p.Width)
	if r.OneCut && j.Observable != region.State {
		return int(r.To + r.Shift), int(r.End)
	}
	return int(r.From + r.Shift), int(r.To + r.Shift)
}

// OneCutOnly refuses a state or an interval on behalf of a sampler or a method.
func OneCutOnly(who string) error {
	return work.BadInput("%s gives only the operator's purity across one cut. For a state or an interval, {sampler=master} is exact "+
		"on up to %d sites, and {saddle()} takes long chains at small K", who, master.MaxSites)
}

func (j PurityJob) checkRegions() error {
	var xs []float64
	for _, x := range j.X {
		if x < -maxSites || x > maxSites {
			return work.BadInput("X = %d is beyond the limit of ±%d", x, maxSites)
		}
		xs = append(xs, float64(x))
	}
	switch err := j.Check(xs); {
	case err != nil:
		return err
	case j.Sampler != Master && (j.Observable == region.State || len(j.Widths) > 0):
		return OneCutOnly("{sampler=" + string(j.Sampler) + "}")
	case j.Observable == region.State && j.Sites%2 == 1:
		return work.BadInput("a state pairs the Majoranas up, so {sites} must be even, not %d", j.Sites)
	case j.Sampler == Master:
		for _, width := range j.AllWidths() {
			if err := j.Finite(width).Check(xs); err != nil {
				return err
			}
		}
	}
	return nil
}

// start is what a point's master equation depends on. All regions of a state share one.
type start struct {
	k     float64
	width int
}

func (j PurityJob) startOf(p Point) start {
	if j.Observable == region.State {
		return start{k: p.K}
	}
	return start{p.K, p.Width}
}

// solved also gives the index of each start's chain.
func (j PurityJob) solved() (master.Job, map[start]int) {
	job, index := master.Job{Times: distinct(j.Times)}, map[start]int{}
	j.Times, j.X = j.Times[:1], []int{0}
	for p := range j.Points {
		chain := master.Chain{K: p.K, Sites: j.Finite(0).Sites, Paired: true, Intervals: true}
		if j.Observable != region.State {
			chain.Paired, chain.Intervals = false, p.Width > 0
			chain.FairFrom, chain.FairTo = j.sitesOf(p)
		}
		if _, seen := index[j.startOf(p)]; !seen {
			index[j.startOf(p)], job.Chains = len(job.Chains), append(job.Chains, chain)
		}
	}
	return job, index
}

// solve uses purity = 2^((n − |B|)/2) · Prob(the string lies within the region B), where n
// is the number of sites that the start covers.
func (j PurityJob) solve(ctx context.Context, env work.Env) (purityReader, error) {
	if j.Sites == 0 {
		env.Notef("warning: master uses %d sites, whose ends matter once the front nears them; {sites} sets the length", masterSites)
	}
	if j.Observable == region.State && len(j.Widths) == 0 && slices.Max(j.X) == 0 {
		env.Notef("a state's region is the sites below X, so at X = 0 it is empty; {x=%d} gives half of the chain", j.Finite(0).Sites/2)
	}
	job, index := j.solved()
	profiles, err := master.Evolve(ctx, job, env)
	return func(p Point) (Purity, bool) {
		c := index[j.startOf(p)]
		n, _ := slices.BinarySearch(job.Times, p.T)
		if n >= len(profiles[c]) {
			return Purity{}, false
		}
		chain := job.Chains[c]
		covered := chain.FairTo - chain.FairFrom
		if chain.Paired {
			covered = chain.Sites
		}
		from, to := j.sitesOf(p)
		if chain.Paired && (to-from)%chain.Sites == 0 {
			return scaled(0, Estimate{Value: 1}), true // nothing is cut, which rounding would hide
		}
		return scaled(covered-(to-from), Estimate{Value: profiles[c][n].Within(from, to)}), true
	}, err
}
