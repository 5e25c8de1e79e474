package main

import (
	"context"
	"fmt"

	"membrane/internal/cli"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/kernels"
)

func stringsCommand() command.Command {
	return command.Command{
		Name:    "strings",
		Summary: "the density, OTOC, size and ends of a spreading Majorana string",
		Description: "Follows the Markov process of Majorana strings, which is exact at any K, from one starting string. " +
			"For each time and site it prints the density, the OTOC with iγγ on that site and the next, the chances that the string " +
			"begins (left) and ends (right) there, and the string's size, each with its standard error.",
		Example:   "membrane strings --k 0.1 --t 0:100:2 --replicas 100000 --out cone",
		Backend:   true,
		Resumable: true,
		Params: append([]command.Param{
			{Name: "k", Kind: command.Float, Default: "0.1", Help: "interaction strength K = Δ_I/Δ₀; 0 is allowed"},
			{Name: "sites", Kind: command.Int, Help: "length of the chain, whose sites count from 0 (default: as far as the string can reach, to negative sites too; 20 for master)"},
			{Name: "start", Kind: command.IntList, Help: "sites of the starting string (default: the middle two, or 0,1 without --sites)"},
			{Name: "t", Kind: command.FloatList, Default: "0:40:4", Help: "times, in lattice units"},
		}, samplingParams()...),
		Prepare: prepareStrings,
	}
}

// samplingParams are shared by strings and purity.
func samplingParams() []command.Param {
	return []command.Param{
		{Name: "replicas", Kind: command.Int, Default: fmt.Sprint(ensemble.DefaultReplicas), Resume: command.MayGrow,
			Help: fmt.Sprintf("replicas, rounded up to at least %d whole blocks (of 256 for exact, 4 for brickwork)", ensemble.MinBlocks)},
		seedParam(),
		{Name: "sampler", Kind: command.Choice, Default: "exact", Choices: []string{"exact", "brickwork", "master"},
			Help: "exact samples the continuous-time law; brickwork is approximate, with steps of 0.25; master solves up to 24 sites with no sampling"},
	}
}

func seedParam() command.Param {
	return command.Param{Name: "seed", Kind: command.Int, Default: "1", Help: "seed of the random streams"}
}

func sampling(v command.Values) ensemble.Sampling {
	return ensemble.Sampling{Sampler: ensemble.Sampler(v.Text("sampler")), Replicas: v.Int64("replicas"), Seed: uint64(v.Int64("seed"))}
}

// checkTypedSites refuses a typed 0, which in a job would mean automatic.
func checkTypedSites(v command.Values) error {
	if v.Has("sites") && v.Int("sites") == 0 {
		return work.BadInput("--sites must be at least 2; leave it out for an automatic size")
	}
	return nil
}

func prepareStrings(v command.Values) (command.Run, error) {
	if err := checkTypedSites(v); err != nil {
		return nil, err
	}
	job := ensemble.SpreadJob{Sampling: sampling(v), K: v.Float("k"), Sites: v.Int("sites"), Start: v.Ints("start"), Times: v.Floats("t")}
	return func(ctx context.Context, backend kernels.Backend, env work.Env) (command.Report, error) {
		snapshots, err := ensemble.Spread(ctx, backend, job, env)
		return stringsReport(job, snapshots), err
	}, job.Validate()
}

func stringsReport(job ensemble.SpreadJob, snapshots []ensemble.Snapshot) command.Report {
	report := command.Report{Table: table.Table{
		Columns: []string{
			"t", "site", "density", "density_err", "otoc", "otoc_err",
			"left", "left_err", "right", "right_err", "size", "size_err", "replicas", "sampler",
		},
		Rows: func(yield func([]any) bool) {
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
		},
	}}
	if len(snapshots) == 0 {
		return report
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
	report.Arrays = map[string]command.Array{
		"t": {Values: times}, "site": {Values: sites},
		"density": {Values: density, Columns: len(sites)}, "otoc": {Values: otoc, Columns: len(sites)},
	}
	report.Facts = map[string]any{"replicas_used": snapshots[0].Replicas, "first_site": sites[0], "last_site": sites[len(sites)-1]}
	report.Plots = map[string]func() (command.Plot, error){
		"lightcone": func() (command.Plot, error) { return plots.LightCone(job, snapshots), nil },
		"density":   func() (command.Plot, error) { return plots.DensityProfiles(job, snapshots), nil },
	}
	return report
}
