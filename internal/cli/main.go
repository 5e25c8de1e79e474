package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"membrane/internal/run/work"
)

// Exit codes. An interrupted run exits with exitSignal plus the signal.
const (
	exitFailure     = 1
	exitBadInput    = 2
	exitUnconverged = 3
	exitSignal      = 128
)

var errUnconverged = errors.New("some members did not converge: see the status column")

// Main runs the app on a command line, and returns the exit code. Every error
// goes to the app's ErrWriter.
func Main(ctx context.Context, app *cli.App, args []string) int {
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
	_, _ = fmt.Fprintf(app.ErrWriter, "%s: %s\n", app.Name, asFlags(err.Error()))
	var stopped interruption
	var unknownHelpTopic cli.ExitCoder
	switch {
	case errors.As(err, &stopped):
		return exitSignal + int(stopped.signal)
	case errors.Is(err, work.ErrBadInput), errors.As(err, &unknownHelpTopic) && strings.HasPrefix(err.Error(), "No help topic"):
		return exitBadInput
	case errors.Is(err, errUnconverged):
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

// asFlags writes the parameters that a message names as flags.
func asFlags(message string) string {
	return work.Spelling{
		Param: func(name, value string) string { return strings.TrimSpace("--" + name + " " + value) },
		Job:   func(name string) string { return "`membrane " + name + "`" },
	}.Spell(message)
}
