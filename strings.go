package membrane

import (
	"cmp"
	"context"

	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/kernels"
)

// Sampling says how the Markov process of strings is followed.
type Sampling struct {
	// Sampler is "exact" (the default), "brickwork", which is approximate, or
	// "master", which takes up to 24 sites and samples nothing.
	Sampler string
	// Replicas is rounded up to whole blocks, and to enough for an error bar.
	Replicas int64
	// Seed is used as given, 0 too. The commands' default is 1.
	Seed uint64
}

func (s Sampling) withDefaults(replicas int64) ensemble.Sampling {
	return ensemble.Sampling{Sampler: cmp.Or(ensemble.Sampler(s.Sampler), ensemble.Exact), Replicas: cmp.Or(s.Replicas, replicas), Seed: s.Seed}
}

// Estimate is a value and its standard error.
type Estimate struct{ Value, Err float64 }

// StringsJob follows one Majorana string.
type StringsJob struct {
	Sampling
	K     float64
	Sites int   // 0: as far as the string can reach, to negative sites too
	Start []int // nil: the two middle sites, or 0 and 1
	Times []float64
}

// Snapshot is the ensemble at one time. Its slices go by site, from FirstSite on.
type Snapshot struct {
	T         float64
	Replicas  int64
	Size      Estimate
	FirstSite int

	Density     []Estimate
	OTOC        []Estimate // with iγγ on a site and the next; NaN on the chain's last
	Left, Right []Estimate // the chances that the string begins and ends on a site
}

// Strings returns a Snapshot for each time. With an error, such as the end of
// ctx, it returns what the replicas so far give.
func Strings(ctx context.Context, job StringsJob, options Options) ([]Snapshot, error) {
	results, err := onBackend(options, func(backend kernels.Backend, env work.Env) ([]ensemble.Snapshot, error) {
		return ensemble.Spread(ctx, backend, ensemble.SpreadJob{
			Sampling: job.withDefaults(ensemble.DefaultReplicas), K: job.K, Sites: job.Sites, Start: job.Start, Times: job.Times,
		}, env)
	})
	var snapshots []Snapshot
	for _, r := range results {
		s := Snapshot{T: r.T, Replicas: r.Replicas, Size: Estimate(r.Size), FirstSite: r.Sites[0].Site}
		for _, x := range r.Sites {
			s.Density, s.OTOC = append(s.Density, Estimate(x.Density)), append(s.OTOC, Estimate(x.OTOC))
			s.Left, s.Right = append(s.Left, Estimate(x.Left)), append(s.Right, Estimate(x.Right))
		}
		snapshots = append(snapshots, s)
	}
	return snapshots, err
}

// PurityJob asks for the operator purity with cuts at Cut and Cut+X.
type PurityJob struct {
	Sampling
	K     float64
	Sites int  // 0: an endless chain
	Cut   *int // sites left of the first cut; nil: half of them
	X     []int
	Times []float64
}

// OperatorPurity is the result for one X and time.
type OperatorPurity struct {
	X          int
	T          float64
	Purity, S2 Estimate
	// Bound means that no replica hit. Purity is then an upper bound and S2 a lower
	// one, with 95% confidence, and the errors are NaN.
	Bound    bool
	Replicas int64
}

// Purity returns a result for each time and, within it, each X. With an error it
// returns what the replicas so far give.
func Purity(ctx context.Context, job PurityJob, options Options) ([]OperatorPurity, error) {
	results, err := onBackend(options, func(backend kernels.Backend, env work.Env) ([]ensemble.Purity, error) {
		return ensemble.Purities(ctx, backend, ensemble.PurityJob{
			Sampling: job.withDefaults(ensemble.DefaultReplicas), K: job.K, Sites: job.Sites, Cut: job.Cut, X: job.X, Times: job.Times,
		}, env)
	})
	var purities []OperatorPurity
	for _, r := range results {
		purities = append(purities, OperatorPurity{r.X, r.T, Estimate(r.Purity), Estimate(r.S2), r.Bound, r.Replicas})
	}
	return purities, err
}

// ButterflyJob asks for the butterfly velocity at each K.
type ButterflyJob struct {
	Sampling
	K     []float64
	Error float64 // the standard error of v_B/v_c at which to stop; 0 means 0.002
}

// ButterflySpeed is the result for one K. At K = 0 its estimates are NaN.
type ButterflySpeed struct {
	K         float64
	V         Estimate // v_B/v_c
	Diffusion Estimate // D, where the variance of the front's place grows as 2Dt
	Replicas  int64
}

// Butterfly returns a result for each K. With an error it returns those that are finished.
func Butterfly(ctx context.Context, job ButterflyJob, options Options) ([]ButterflySpeed, error) {
	results, err := onBackend(options, func(backend kernels.Backend, env work.Env) ([]ensemble.Butterfly, error) {
		return ensemble.Butterflies(ctx, backend, ensemble.ButterflyJob{
			Sampling: job.withDefaults(ensemble.DefaultFronts), K: job.K, Error: cmp.Or(job.Error, ensemble.DefaultError), Depth: ensemble.DefaultDepth,
		}, env)
	})
	var speeds []ButterflySpeed
	for _, r := range results {
		speeds = append(speeds, ButterflySpeed{r.K, Estimate(r.Ratio), Estimate(r.Diffusion), r.Replicas})
	}
	return speeds, err
}
