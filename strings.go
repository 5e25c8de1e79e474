package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/solvers/ensemble"
)

// Sampling says how the Markov process of strings is followed.
type Sampling struct {
	// Sampler is SamplerExact, SamplerBrickwork, which is approximate, or
	// SamplerMaster, which takes up to 24 sites and samples nothing.
	Sampler string `param:"sampler"`
	// Replicas is rounded up to whole blocks, and to enough for an error bar.
	Replicas int64 `param:"replicas"`
	// Seed is used as given, 0 too. The commands' default is 1.
	Seed uint64 `param:"seed,zero"`
}

// Estimate is a value and its standard error.
type Estimate struct{ Value, Err float64 }

// StringsJob follows one Majorana string.
type StringsJob struct {
	Sampling
	K     float64   `param:"k,zero"`
	Sites int       `param:"sites"` // 0: as far as the string can reach, to negative sites too
	Start []int     `param:"start"` // nil: the two middle sites, or 0 and 1
	Times []float64 `param:"t,required"`
	Ks    []float64 `param:"k"` // several K, in place of K
}

// Snapshot is the ensemble at one K and time. Its slices go by site, from FirstSite on.
type Snapshot struct {
	T         float64
	Replicas  int64
	Size      Estimate
	FirstSite int

	Density     []Estimate
	OTOC        []Estimate // with iγγ on a site and the next; NaN on the chain's last
	Left, Right []Estimate // the chances that the string begins and ends on a site

	K float64
}

// Strings returns a Snapshot for each K and, within it, each time.
func Strings(ctx context.Context, job StringsJob, options Options) ([]Snapshot, error) {
	results, err := solve[[]ensemble.Snapshot](ctx, run.Call{Job: jobs.Strings()}, job, options)
	return each(results, func(r ensemble.Snapshot) Snapshot {
		s := Snapshot{K: r.K, T: r.T, Replicas: r.Replicas, Size: Estimate(r.Size), FirstSite: r.Sites[0].Site}
		for _, x := range r.Sites {
			s.Density, s.OTOC = append(s.Density, Estimate(x.Density)), append(s.OTOC, Estimate(x.OTOC))
			s.Left, s.Right = append(s.Left, Estimate(x.Left)), append(s.Right, Estimate(x.Right))
		}
		return s
	}), err
}
