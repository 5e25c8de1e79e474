package jobs

import (
	"context"
	"fmt"
	"slices"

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
			"For each K, time and site it prints the density, the OTOC with iγγ on that site and the next, the chances that the string " +
			"begins (left) and ends (right) there, and the string's size, each with its standard error.",
		Example:   "membrane strings --k 0.1 --t 0:100:2 --replicas 100000 --out spread",
		Backend:   true,
		Resumable: true,
		Params: append([]param.Param{
			{Name: "k", Kind: param.FloatList, Default: "0.1", Resume: param.MayGrow, Help: "interaction strengths K = Δ_I/Δ₀; 0 is allowed"},
			{Name: "sites", Kind: param.Int, Help: "length of the chain, whose sites count from 0 (default: as far as the string can reach, to negative sites too; 20 for master)"},
			{Name: "start", Kind: param.IntList, Help: "sites of the starting string (default: the middle two, or 0,1 without {sites})"},
			{Name: "t", Kind: param.FloatList, Default: "0:40:4", Help: "times, in lattice units"},
		}, samplingParams()...),
		Columns: "t site density density_err otoc otoc_err left left_err right right_err size size_err replicas sampler k t_file site_file density_file otoc_file",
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
	job := ensemble.SpreadJob{Sampling: sampling(v), K: v.Floats("k"), Sites: v.Int("sites"), Start: v.Ints("start"), Times: v.Floats("t")}
	if err := checkTypedSites(v); err != nil {
		return run.Plan{}, err
	}
	return planOf(job, func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
		snapshots, err := ensemble.Spread(ctx, backend, job, env)
		return stringsReport(job, snapshots), err
	})
}

func stringsReport(job ensemble.SpreadJob, snapshots []ensemble.Snapshot) *report.Report {
	out := report.New(snapshots)
	if len(snapshots) == 0 {
		return out
	}
	files := map[float64][]any{}
	ks, groups := byK(snapshots, job.K, len(job.Times), func(s ensemble.Snapshot) float64 { return s.K })
	for i, group := range groups {
		suffix := suffixOfK(group[0].K, ks)
		files[group[0].K] = addStringArrays(out, suffix, group)
		if i < mostPictured {
			spread := plots.NewSpread(job, group)
			out.Plots["lightcone"+suffix] = func() report.Plot { return spread.LightCone() }
			out.Plots["density"+suffix] = func() report.Plot { return spread.Densities() }
			out.Plots["decay"+suffix] = func() report.Plot { return spread.Decay() }
		}
	}
	out.Rows = func(yield func([]any) bool) {
		for _, s := range snapshots {
			shared := append([]any{s.Size.Value, s.Size.Err, s.Replicas, job.Sampler.Label(), s.K}, files[s.K]...)
			for _, x := range s.Sites {
				row := append(make([]any, 0, len(out.Columns)), s.T, x.Site, x.Density.Value, x.Density.Err,
					x.OTOC.Value, x.OTOC.Err, x.Left.Value, x.Left.Err, x.Right.Value, x.Right.Err)
				if !yield(append(row, shared...)) {
					return
				}
			}
		}
	}
	first := snapshots[0]
	out.Facts = map[string]any{"replicas_used": first.Replicas, "first_site": first.Sites[0].Site, "last_site": first.Sites[len(first.Sites)-1].Site}
	return out
}

// byK gathers results by their K, up to so many for each, and counts the job's distinct K.
func byK[R any](results []R, ks []float64, each int, k func(R) float64) (count int, groups [][]R) {
	index := map[float64]int{}
	for _, r := range results {
		i, seen := index[k(r)]
		if !seen {
			i, index[k(r)], groups = len(groups), len(groups), append(groups, nil)
		}
		if len(groups[i]) < each { // a K that is typed twice comes twice
			groups[i] = append(groups[i], r)
		}
	}
	return len(slices.Compact(slices.Sorted(slices.Values(ks)))), groups
}

// addStringArrays adds the arrays of one K, and returns their files.
func addStringArrays(out *report.Report, suffix string, snapshots []ensemble.Snapshot) []any {
	bySite := func(snapshots []ensemble.Snapshot, value func(ensemble.Site) float64) func() []float64 {
		return func() []float64 {
			values := make([]float64, 0, len(snapshots)*len(snapshots[0].Sites))
			for _, s := range snapshots {
				for _, x := range s.Sites {
					values = append(values, value(x))
				}
			}
			return values
		}
	}
	var times []float64
	for _, s := range snapshots {
		times = append(times, s.T)
	}
	t := out.AddArray("t"+suffix, report.Held(times))
	site := out.AddArray("site"+suffix, bySite(snapshots[:1], func(x ensemble.Site) float64 { return float64(x.Site) }))
	return []any{
		t, site,
		out.AddArray("density"+suffix, bySite(snapshots, func(x ensemble.Site) float64 { return x.Density.Value }), t, site),
		out.AddArray("otoc"+suffix, bySite(snapshots, func(x ensemble.Site) float64 { return x.OTOC.Value }), t, site),
	}
}
