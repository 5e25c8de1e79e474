package cli

import (
	"errors"
	"strings"

	"github.com/urfave/cli/v2"

	"membrane/internal/cli/config"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
)

// consoleParams are those that only the command line has.
func consoleParams() []param.Param {
	return []param.Param{
		{Name: "format", Kind: param.Choice, Choices: []string{"table", "csv", "json"}, Help: "how to print the result (default: table on a terminal, else csv)"},
		{Name: "quiet", Kind: param.Bool, Help: "show no progress and no notes"},
		{Name: "config", Kind: param.Path, Help: "read flags from a TOML or JSON `FILE`, or from a run.json; the command line wins"},
	}
}

// command sets a job's words and parameters as help and flags.
func command(job run.Job, params []param.Param, action cli.ActionFunc) *cli.Command {
	description := work.Flags().Spell(strings.TrimSpace(job.Description))
	if job.Columns != "" {
		description += "\n\nColumns: " + strings.ReplaceAll(job.Columns, " ", ", ") + "."
	}
	return &cli.Command{
		Name: job.Name, Usage: job.Summary, Description: description + "\n\nExample:\n  " + job.Example,
		Flags: flags(params), HideHelpCommand: true, OnUsageError: usageError, Action: action,
	}
}

func (p Program) jobCommand(job run.Job) *cli.Command {
	params := run.Extend(job.AllParams(), consoleParams())
	return command(job, params, func(ctx *cli.Context) error {
		if ctx.Args().Present() {
			return work.BadInput("stray argument %q: every value follows its flag, and a list with spaces needs quotes", ctx.Args().First())
		}
		return p.execute(ctx, params, func() (run.Call, error) { return run.Call{Job: job}, nil })
	})
}

func (p Program) mergeCommand() *cli.Command {
	job := run.MergeJob()
	params := run.Extend(job.Params, consoleParams())
	merge := command(job, params, func(ctx *cli.Context) error {
		return p.execute(ctx, params, func() (call run.Call, err error) {
			paths := ctx.Args().Slice()
			for i := range paths {
				if paths[i], err = config.Path(paths[i]); err != nil {
					return call, work.BadInput("%w", err)
				}
			}
			return run.Merge(paths, p.Jobs)
		})
	})
	merge.ArgsUsage = "DIR..."
	return merge
}

// execute makes a call with what the user typed, and prints its result. That comes
// after the saving, since a closed pipe ends the process.
func (p Program) execute(line *cli.Context, params []param.Param, newCall func() (run.Call, error)) error {
	in, err := gather(line, params)
	if err != nil {
		return err
	}
	values, err := param.Complete(params, in.given)
	if err != nil {
		return err
	}
	call, err := newCall()
	if err != nil {
		return err
	}
	console := newConsole(p.Stderr, values.Bool("quiet"))
	for _, doubt := range in.doubts {
		console.note(doubt)
	}
	ctx, release := untilSignal(line.Context)
	defer release()
	call.Given, call.Open, call.OnProgress, call.OnNote = in.given, p.Open, console.progress, console.note
	found, err := call.Run(ctx)
	console.endBar()

	out := printer{w: p.Stdout, terminal: isTerminal(p.Stdout), format: values.Text("format")}
	if err == nil {
		out.w, out.folder = run.Stoppable(ctx, p.Stdout), values.Text("out")
	} else if found.Empty() {
		return err
	}
	if err = errors.Join(err, out.print(found)); err == nil && found.Failed {
		return run.ErrUnconverged
	}
	return err
}
