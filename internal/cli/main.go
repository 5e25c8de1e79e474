// Package cli makes a program of the declared jobs: flags and parameter files in,
// a table out, with help, progress, signals and exit codes alike for every command.
package cli

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"membrane/internal/run"
	"membrane/internal/run/work"
)

// Exit codes. An interrupted run exits with exitSignal plus the signal.
const (
	exitFailure     = 1
	exitBadInput    = 2
	exitUnconverged = 3
	exitSignal      = 128
)

// Program is the command line of a set of jobs.
type Program struct {
	Jobs           []run.Job
	Open           run.OpenBackend
	Version        string
	Stdout, Stderr io.Writer
}

// App declares the commands.
func (p Program) App() *cli.App {
	app := &cli.App{
		Name: "membrane", HelpName: "membrane", Usage: "entanglement growth and operator spreading in noisy Majorana chains",
		Version: p.Version, Writer: p.Stdout, ErrWriter: p.Stderr,
	}
	for _, job := range p.Jobs {
		app.Commands = append(app.Commands, p.jobCommand(job))
	}
	app.Commands = append(app.Commands, p.mergeCommand(), completionCommand())
	return app
}

// Main runs a command line, and returns the exit code.
func (p Program) Main(ctx context.Context, args []string) int {
	app := p.App()
	cli.VersionPrinter = func(*cli.Context) { _, _ = io.WriteString(p.Stdout, app.Name+" "+p.Version+"\n") }
	app.OnUsageError = usageError
	app.ExitErrHandler = func(*cli.Context, error) {}
	app.Action = func(ctx *cli.Context) error {
		if !ctx.Args().Present() {
			return cli.ShowAppHelp(ctx)
		}
		var names []string
		for _, c := range app.VisibleCommands() {
			names = append(names, c.Name)
		}
		name := ctx.Args().First()
		return work.BadInput("unknown command %.40q%s (see %s --help)", name, suggestion("%q", name, names), app.Name)
	}

	err := app.RunContext(ctx, flagsFirst(app, args))
	if err == nil {
		return 0
	}
	say(p.Stderr, "error", app.Name, err.Error())
	var stopped interruption
	var unknownHelpTopic cli.ExitCoder
	switch {
	case errors.As(err, &stopped):
		return exitSignal + int(stopped.signal)
	case errors.Is(err, work.ErrBadInput), errors.As(err, &unknownHelpTopic) && strings.HasPrefix(err.Error(), "No help topic"):
		return exitBadInput
	case errors.Is(err, run.ErrUnconverged):
		return exitUnconverged
	}
	return exitFailure
}

// flagsFirst moves the flags of a command that takes arguments ahead of them,
// because the flag parser stops at the first argument.
func flagsFirst(app *cli.App, args []string) []string {
	if len(args) < 2 || app.Command(args[1]) == nil || app.Command(args[1]).ArgsUsage == "" {
		return args
	}
	takesValue := map[string]bool{}
	for _, f := range app.Command(args[1]).Flags {
		_, takesValue[f.Names()[0]] = f.(valueFlag)
	}
	flags, rest := slices.Clone(args[:2]), []string{"--"}
	for i := 2; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "--":
			return slices.Concat(flags, rest, args[i+1:])
		case !strings.HasPrefix(arg, "-"):
			rest = append(rest, arg)
		case !takesValue[strings.TrimLeft(arg, "-")]:
			flags = append(flags, arg)
		case i+1 == len(args):
			return append(flags, arg) // for the parser to refuse
		default:
			flags = append(flags, arg, args[i+1])
			i++
		}
	}
	if slices.Contains(flags, "--help") || slices.Contains(flags, "-h") {
		return flags
	}
	return append(flags, rest...)
}

func usageError(ctx *cli.Context, err error, inCommand bool) error {
	help := "see " + ctx.Command.HelpName + " --help"
	if name, ok := strings.CutPrefix(err.Error(), "flag needs an argument: -"); ok {
		return work.BadInput("--%s needs a value (%s)", name, help)
	}
	name, unknown := strings.CutPrefix(err.Error(), "flag provided but not defined: -")
	switch {
	case !unknown:
		return work.BadInput("%w (%s)", err, help)
	case !inCommand:
		return work.BadInput("unknown flag --%s: flags follow the command (%s)", name, help)
	case name == "shard" || name == "checkpoint-every":
		return work.BadInput("%s has no --%s: it always runs in one piece", ctx.Command.Name, name)
	}
	var names []string
	for _, f := range ctx.Command.Flags {
		names = append(names, f.Names()[0])
	}
	return work.BadInput("unknown flag --%s%s (%s)", name, suggestion("--%s", name, names), help)
}
