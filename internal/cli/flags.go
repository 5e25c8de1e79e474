package command

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"membrane/internal/run/work"
)

// Shared lists the parameters that the command has beside its own. They say
// where and how a job runs, and are no part of it.
func (c Command) Shared() []Param {
	shared := []Param{{Name: "backend", Kind: Choice, Choices: []string{"auto", "cpu", "cuda"}, Default: "auto", Help: "no effect on this command"}}
	if c.Backend {
		shared[0].Help = "where to compute"
		shared = append(shared, Param{Name: "devices", Kind: Text, Help: "the GPUs to use, as a `LIST` such as 0,2 (default: all)"})
	}
	shared = append(shared, commonParams(c.DefaultOut)...)
	if c.Resumable {
		shared = append(shared,
			Param{Name: "checkpoint-every", Kind: duration, Help: "with --out, the time between checkpoints, such as 10m (default: 30s, or longer if that would cost over 1%)"},
			Param{Name: "shard", Kind: Text, Help: "do only share `I/N` of the job, I from 0; slurm reads it from a job array, and slurm:0-7 names the whole array"})
	}
	return slices.DeleteFunc(shared, func(p Param) bool { return slices.Contains(names(c.Params), p.Name) })
}

func commonParams(defaultOut string) []Param {
	return []Param{
		{Name: "threads", Kind: Int, Help: "CPU threads (default: every core)"},
		{Name: "format", Kind: Choice, Choices: []string{"table", "csv", "json"}, Help: "how to print the result (default: table on a terminal, else csv)"},
		{Name: "out", Kind: Text, Default: defaultOut, Help: "save results, arrays and plots in the folder `DIR`"},
		{Name: "no-plots", Kind: Bool, Help: "with --out, draw no plots"},
		{Name: "quiet", Kind: Bool, Help: "show no progress and no notes"},
		{Name: "config", Kind: Text, Help: "read flags from a TOML or JSON `FILE`, or from a run.json; the command line wins"},
	}
}

func (c Command) allParams() []Param { return slices.Concat(c.Params, c.Shared()) }

func names(params []Param) []string {
	all := make([]string, len(params))
	for i, p := range params {
		all[i] = p.Name
	}
	return all
}

// CLI makes the command runnable in an app that Main runs.
func (c Command) CLI(open OpenBackend) *cli.Command {
	return c.cli(c.allParams(), func(ctx *cli.Context) error {
		if ctx.Args().Present() {
			return work.BadInput("stray argument %q: every value follows its flag, and a list with spaces needs quotes", ctx.Args().First())
		}
		call, err := newCall(ctx, c.Name, c.allParams(), open)
		if err != nil {
			return err
		}
		call.Command = c
		return call.execute(ctx.Context)
	})
}

func (c Command) cli(params []Param, action cli.ActionFunc) *cli.Command {
	description := strings.TrimSpace(c.Description)
	if c.Example != "" {
		description += "\n\nExample:\n  " + c.Example
	}
	return &cli.Command{
		Name:            c.Name,
		Usage:           c.Summary,
		Description:     description,
		Flags:           flags(params),
		HideHelpCommand: true,
		OnUsageError:    usageError,
		Action:          action,
	}
}

// mentions is a flag's value each time that it is typed.
type mentions []string

func (m *mentions) Set(text string) error { *m = append(*m, text); return nil }
func (m *mentions) String() string        { return "" }

// valueFlag is a flag whose help names the kind of its value.
type valueFlag struct {
	*cli.GenericFlag
	param Param
}

func (f valueFlag) String() string {
	placeholder, help := f.param.Placeholder(), f.param.Help
	if parts := strings.Split(help, "`"); len(parts) == 3 {
		placeholder, help = parts[1], strings.Join(parts, "")
	}
	if f.param.Default != "" {
		help += " (default: " + f.param.Default + ")"
	}
	return "--" + f.Name + " " + placeholder + "\t" + help
}

func flags(params []Param) []cli.Flag {
	all := make([]cli.Flag, len(params))
	for i, p := range params {
		if p.Kind == Bool {
			all[i] = &cli.BoolFlag{Name: p.Name, Usage: p.Help, DisableDefaultText: true}
		} else {
			all[i] = valueFlag{&cli.GenericFlag{Name: p.Name, Usage: p.Help, Value: new(mentions)}, p}
		}
	}
	return all
}

// typed reads the parameters that the command line sets.
func typed(ctx *cli.Context, params []Param) (map[string]any, error) {
	given := map[string]any{}
	for _, p := range params {
		if !ctx.IsSet(p.Name) {
			continue
		}
		if p.Kind == Bool {
			given[p.Name] = ctx.Bool(p.Name)
			continue
		}
		texts := *ctx.Generic(p.Name).(*mentions)
		text := texts[len(texts)-1]
		switch {
		case strings.HasPrefix(text, "--"):
			return nil, work.BadInput("--%s needs a value, but is followed by %s", p.Name, text)
		case len(texts) > 1 && p.isList():
			return nil, work.BadInput("--%s is given %d times: join the values in one list, with commas", p.Name, len(texts))
		}
		value, err := p.parse(text)
		if err != nil {
			return nil, work.BadInput("--%s: %w", p.Name, err)
		}
		given[p.Name] = value
	}
	return given, nil
}
