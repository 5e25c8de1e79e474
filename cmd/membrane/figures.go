package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"membrane/internal/cli"
	"membrane/internal/report/figures"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/kernels"
)

func figuresCommand() command.Command {
	return command.Command{
		Name:    "figures",
		Summary: "every figure and table of the paper, with its data, on one page",
		Description: "Runs one ordinary command for each figure, into a folder of its own, and writes index.html, which shows each " +
			"beside the paper's. Run again, it goes on from where it stopped. The figures are " + strings.Join(figures.Names(), ", ") + ".",
		Example:    "membrane figures --out paper",
		Backend:    true,
		DefaultOut: "figures",
		Params: []command.Param{
			{Name: "only", Kind: command.Text, Resume: command.Free, Help: "make and show only these figures, as `NAME,NAME` (default: all)"},
		},
		Prepare: func(v command.Values) (command.Run, error) {
			if v.Out() == "" {
				return nil, errors.New("the figures need a folder: give --out a name")
			}
			chosen, err := figures.Select(strings.Fields(strings.ReplaceAll(v.Text("only"), ",", " ")))
			return func(ctx context.Context, _ kernels.Backend, env work.Env) (command.Report, error) {
				results, err := figures.Make(ctx, chosen, v.Out(), runnerFor(v), env)
				if err == nil {
					env.Notef("the page is %s", filepath.Join(v.Out(), "index.html"))
				}
				return figuresReport(results), err
			}, err
		},
	}
}

// runnerFor runs commands in this process, on the backend and threads that v names.
func runnerFor(v command.Values) figures.Runner {
	return func(ctx context.Context, args []string) error {
		line := slices.Concat([]string{"membrane"}, args, []string{"--quiet", "--threads", strconv.Itoa(v.Int("threads"))})
		if slices.ContainsFunc(commands(), func(c command.Command) bool { return c.Name == args[0] && c.Backend }) {
			line = append(line, "--backend", v.Text("backend"))
			if v.Has("devices") {
				line = append(line, "--devices", v.Text("devices"))
			}
		}
		var complaint strings.Builder
		if run(ctx, line, io.Discard, &complaint) != 0 {
			return errors.New(strings.TrimSpace(complaint.String()))
		}
		return nil
	}
}

func figuresReport(results []figures.Result) command.Report {
	report := command.Report{Plots: map[string]func() (command.Plot, error){
		"index": func() (command.Plot, error) { return figures.Page(results), nil },
	}}
	var rows [][]any
	for _, r := range results {
		status := "converged"
		if r.Err != nil {
			status, report.Failed = "failed", true
		}
		rows = append(rows, []any{r.Name, status, r.CommandLine()})
	}
	report.Table = table.Of([]string{"figure", "status", "command"}, rows)
	return report
}
