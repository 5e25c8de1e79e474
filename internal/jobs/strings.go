package jobs

import (
	"context"
	"fmt"

	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/kernels"
)

// Strings declares the job of that name.
func Strings() run.Job {
	return run.Job{
		Name:    "strings",
		Summary: "the density, OTOC, size and ends of a spreading Majorana string",
		Description: "Follows the Markov process of Majorana strings, which is exact at any K, from one starting string. " +
			"For each time and site it prints the density, the OTOC with iγγ on that site and the next, the chances that the string " +
			"begins (left) and ends (right) there, and the string's size, each with its standard error.",
		Example:   "membrane strings --k 0.1 --t 0:100:2 --replicas 100000 --out cone",
		Backend:   true,
		Resumable: true,
		Params: append([]param.Param{
			{Name: "k", Kind: param.Float, Default: "0.1", Help: "interaction strength K = Δ_I/Δ₀; 0 is allowed"},
			{Name: "sites", Kind: param.Int, Help: "length of the chain, whose sites count from 0 (default: as far as the string can reach, to negative sites too; 20 for master)"},
			{Name: "start", Kind: param.IntList, Help: "sites of the starting string (default: the middle two, or 0,1 without {sites})"},
			{Name: "t", Kind: param.FloatList, Default: "0:40:4", Help: "times, in lattice units"},
		}, samplingParams()...),
		Columns: "t site density density_err otoc otoc_err left left_err right right_err size size_err replicas sampler",
		Prepare: prepareStrings,
	}
}

// samplingParams are shared by strings and purity.
func samplingParams() []param.Param {
	return []param.Param{
		{Name: "replicas", Kind: param.Int, Default: fmt.Sprint(ensemble.DefaultReplicas), Resume: param.MayGrow,
			Help: fmt.Sprintf("replicas, rounded up to at least %d whole blocks (of 256 for exact, 4 for brickwork)", ensemble.MinBlocks)},
		seedParam(),
		{Name: "sampler", Kind: param.Choice, Default: "exact", Choices: []string{"exact", "brickwork", "master"},
			Help: "exact samples the continuous-time law; brickwork is approximate, with steps of 0.25; master solves up to 24 sites with no sampling"},
	}
}

func seedParam() param.Param {
	return param.Param{Name: "seed", Kind: param.Int, Default: "1", Help: "seed of the random streams"}
}

func sampling(v param.Values) ensemble.Sampling {
	return ensemble.Sampling{Sampler: ensemble.Sampler(v.Text("sampler")), Replicas: v.Int64("replicas"), Seed: uint64(v.Int64("seed"))}
}

// checkTypedSites refuses a typed 0, which in a job would mean automatic.
func checkTypedSites(v param.Values) error {
	if v.Has("sites") && v.Int("sites") == 0 {
		return work.BadInput("{sites} must be at least 2; leave it out for an automatic size")
	}
	return nil
}

func prepareStrings(v param.Values, _ bool) (run.Plan, error) {
	if err := checkTypedSites(v); err != nil {
		return run.Plan{}, err
	}
	job := ensemble.SpreadJob{Sampling: sampling(v), K: v.Float("k"), Sites: v.Int("sites"), Start: v.Ints("start"), Times: v.Floats("t")}
	return run.Plan{Solve: func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
		snapshots, err := ensemble.Spread(ctx, backend, job, env)
		return stringsReport(job, snapshots), err
	}}, job.Validate()
}

func stringsReport(job ensemble.SpreadJob, snapshots []ensemble.Snapshot) *report.Report {
	out := report.New(snapshots)
	if len(snapshots) == 0 {
		return out
	}
	out.Rows = func(yield func([]any) bool) {
		for _, s := range snapshots {
			for _, x := range s.Sites {
				if !yield([]any{
					s.T, x.Site, x.Density.Value, x.Density.Err, x.OTOC.Value, x.OTOC.Err,
					x.Left.Value, x.Left.Err, x.Right.Value, x.Right.Err, s.Size.Value, s.Size.Err, s.Replicas, job.Sampler.Label(),
				}) {
					return
				}
			}
		}
	}
	var times, sites, density, otoc []float64
	for _, x := range snapshots[0].Sites {
		sites = append(sites, float64(x.Site))
	}
	for _, s := range snapshots {
		times = append(times, s.T)
		for _, x := range s.Sites {
			density, otoc = append(density, x.Density.Value), append(otoc, x.OTOC.Value)
		}
	}
	t, site := out.AddArray("t", report.Held(times)), out.AddArray("site", report.Held(sites))
	out.AddArray("density", report.Held(density), t, site)
	out.AddArray("otoc", report.Held(otoc), t, site)
	out.Facts = map[string]any{"replicas_used": snapshots[0].Replicas, "first_site": sites[0], "last_site": sites[len(sites)-1]}
	out.Plots["lightcone"] = func() report.Plot { return plots.LightCone(job, snapshots) }
	out.Plots["density"] = func() report.Plot { return plots.DensityProfiles(job, snapshots) }
	return out
}
