package jobs

import (
	"cmp"
	"context"
	"path/filepath"
	"strings"

	"membrane/internal/backends"
	"membrane/internal/report"
	"membrane/internal/report/figures"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// Figures declares the job of that name.
func Figures() run.Job {
	return run.Job{
		Name:    "figures",
		Summary: "every figure and table of the paper, with its data, on one page",
		Description: "Runs one ordinary command for each figure, into a folder of its own, and writes index.html, which shows each " +
			"beside the paper's. Run again, it goes on from where it stopped. The figures are " + strings.Join(figures.Names(), ", ") + ".",
		Example:    "membrane figures --out paper",
		Backend:    true,
		DefaultOut: "figures",
		Params: []param.Param{
			{Name: "only", Kind: param.Text, Resume: param.Free, Help: "make and show only these figures, as `NAME,NAME` (default: all)"},
		},
		Columns: "figure status command",
		Prepare: func(v param.Values, _ bool) (run.Plan, error) {
			chosen, err := figures.Select(strings.Fields(strings.ReplaceAll(v.Text("only"), ",", " ")))
			return run.Plan{Solve: func(ctx context.Context, _ kernels.Backend, env work.Env) (*report.Report, error) {
				results, err := figures.Make(ctx, chosen, v.Text("out"), runnerFor(v), env)
				if err == nil {
					env.Notef("the page is %s", filepath.Join(v.Text("out"), "index.html"))
				}
				return figuresReport(results), err
			}}, err
		},
	}
}

// runnerFor runs the figures' commands, on the backend and threads that v names.
func runnerFor(v param.Values) figures.Runner {
	return func(ctx context.Context, command, dir string) (err error) {
		words := strings.Split(command, " --")
		job, _ := run.Find(All(), words[0])
		given := param.Values{"out": dir, "threads": v["threads"], "backend": v["backend"], "devices": v["devices"]}
		for _, word := range words[1:] {
			name, text, _ := strings.Cut(word, " ")
			p, _ := param.Find(job.Params, name)
			if given[name], err = p.Parse(cmp.Or(text, "true")); err != nil {
				return err
			}
		}
		out, err := run.Call{Job: job, Given: given, Open: backends.Open}.Run(ctx)
		if err == nil && out.Failed {
			err = run.ErrUnconverged
		}
		return work.Flags().Respell(err)
	}
}

func figuresReport(results []figures.Result) *report.Report {
	out := report.New(results)
	out.Plots["index"] = func() report.Plot { return figures.Page(results) }
	for _, r := range results {
		status := "converged"
		if r.Err != nil {
			status, out.Failed = "failed", true
		}
		out.AddRow(r.Name, status, r.CommandLine())
	}
	return out
}
