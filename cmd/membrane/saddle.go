package main

import (
	"context"
	"fmt"

	"membrane/internal/cli"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/internal/solvers/saddles"
	"membrane/kernels"
)

func saddleCommand() command.Command {
	return command.Command{
		Name:    "saddle",
		Summary: "the saddle point at finite X and T: operator or state entanglement",
		Description: `Solves for z, which runs forward from a sharp wall at 0, and z-bar, which runs backward
from a sharp wall at X at time T. The action is the second Renyi entropy, -ln purity, for small K:
the sum of the columns hamiltonian, berry and boundary. A state's does not depend on X.`,
		Example: "membrane saddle --k 0.05 --x 0:160:20 --t 100 --out membrane-and-fronts",
		Backend: true, Resumable: true,
		Params: []command.Param{
			{Name: "k", Kind: command.Float, Default: "0.05", Help: "interaction strength K; 0 is the free chain"},
			{Name: "x", Kind: command.FloatList, Default: "0,40,160", Resume: command.MayGrow, Help: "positions X of the final cut, in whole sites"},
			{Name: "t", Kind: command.FloatList, Default: "100", Resume: command.MayGrow, Help: "times T, in lattice units"},
			{Name: "observable", Kind: command.Choice, Default: "operator", Choices: []string{string(saddles.Operator), string(saddles.State)}, Help: "entanglement of the evolution operator, or of a state after a quench"},
			{Name: "refine", Kind: command.Int, Default: "1", Help: "divide every time step by this, to check or sharpen a result"},
			{Name: "tol", Kind: command.Float, Default: fmt.Sprint(saddles.DefaultTolerance), Help: "stop when a sweep asks for no larger change in z-bar"},
			{Name: "max-sweeps", Kind: command.Int, Default: fmt.Sprint(saddles.DefaultMaxSweeps), Resume: command.MayGrow, Help: "give a member up after so many sweeps"},
		},
		Prepare: func(v command.Values) (command.Run, error) {
			job := saddles.Job{
				K: v.Float("k"), X: v.Floats("x"), T: v.Floats("t"), Observable: saddles.Observable(v.Text("observable")),
				Refine: v.Int("refine"), Tolerance: v.Float("tol"), MaxSweeps: v.Int("max-sweeps"), Pictures: v.Out() != "",
			}
			if job.Refine == 0 || job.Tolerance == 0 || job.MaxSweeps == 0 {
				return nil, work.BadInput("--refine, --tol and --max-sweeps must be positive")
			}
			return func(ctx context.Context, backend kernels.Backend, env work.Env) (command.Report, error) {
				results, err := saddles.Solve(ctx, backend, job, env)
				report := saddleReport(results)
				addSaddlePictures(&report, results)
				return report, err
			}, job.Validate()
		},
	}
}

func saddleReport(results []saddles.Result) (report command.Report) {
	var rows [][]any
	for _, r := range results {
		rows = append(rows, []any{r.K, r.X, r.T, r.Status, r.Parts.Sum(), r.Parts.Hamiltonian, r.Parts.Berry, r.Parts.Boundary, r.Sweeps, r.Residual})
		report.Failed = report.Failed || r.Status != saddles.Converged
	}
	report.Table = table.Of([]string{"k", "x", "t", "status", "action", "hamiltonian", "berry", "boundary", "sweeps", "residual"}, rows)
	return report
}

// addSaddlePictures gives every member its arrays, and a plot to a few that are
// spread evenly over the list, its ends included.
func addSaddlePictures(report *command.Report, results []saddles.Result) {
	report.Arrays, report.Plots = map[string]command.Array{}, map[string]func() (command.Plot, error){}
	name := func(r saddles.Result) string { return fmt.Sprintf("_x%v_t%v", r.X, r.T) }
	var pictured []saddles.Result
	for _, r := range results {
		if picture, ok := r.Picture(); ok {
			pictured = append(pictured, r)
			report.Arrays["x"+name(r)], report.Arrays["t"+name(r)] = command.Array{Values: picture.X}, command.Array{Values: picture.T}
			report.Arrays["z"+name(r)] = command.Array{Values: picture.Z, Columns: len(picture.X)}
			report.Arrays["zbar"+name(r)] = command.Array{Values: picture.ZBar, Columns: len(picture.X)}
		}
	}
	if len(pictured) == 0 {
		return
	}
	for i := range mostPictured {
		r := pictured[i*(len(pictured)-1)/(mostPictured-1)]
		report.Plots["fields"+name(r)] = func() (command.Plot, error) { return plots.SaddleFields(r), nil }
	}
	report.Plots["action"] = func() (command.Plot, error) { return plots.SaddleActions(results), nil }
}
