package cli

import (
	"strings"

	"github.com/urfave/cli/v2"

	"membrane/internal/cli/config"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/support/lists"
)

// mentions is a flag's value each time that it is typed.
type mentions []string

func (m *mentions) Set(text string) error { *m = append(*m, text); return nil }
func (m *mentions) String() string        { return "" }

// valueFlag is a flag whose help names the kind of its value.
type valueFlag struct {
	*cli.GenericFlag
	param param.Param
}

func (f valueFlag) String() string {
	help := f.Usage
	placeholder := [...]string{
		param.Float: "X", param.Int: "N", param.Choice: strings.Join(f.param.Choices, "|"), param.Text: "TEXT", param.Path: "PATH",
		param.FloatList: "LIST", param.IntList: "LIST", param.Duration: "TIME",
	}[f.param.Kind]
	if parts := strings.Split(help, "`"); len(parts) == 3 {
		placeholder, help = parts[1], strings.Join(parts, "")
	}
	if f.param.Default != "" {
		help += " (default: " + f.param.Default + ")"
	}
	return "--" + f.Name + " " + placeholder + "\t" + help
}

func flags(params []param.Param) []cli.Flag {
	all := make([]cli.Flag, len(params))
	for i, p := range params {
		if help := work.Flags().Spell(p.Help); p.Kind == param.Bool {
			all[i] = &cli.BoolFlag{Name: p.Name, Usage: help, DisableDefaultText: true}
		} else {
			all[i] = valueFlag{&cli.GenericFlag{Name: p.Name, Usage: help, Value: new(mentions)}, p}
		}
	}
	return all
}

// input is the values that a user gave, with warnings about the way they were typed.
type input struct {
	given  param.Values
	doubts []string
}

func (in *input) set(p param.Param, text string) (err error) {
	if p.Kind == param.Path {
		if text, err = config.Path(text); err != nil {
			return err
		}
	}
	if in.given[p.Name], err = p.Parse(text); p.IsList() {
		for _, doubt := range lists.Doubts(text, p.Kind == param.IntList) {
			in.doubts = append(in.doubts, "{"+p.Name+"}: "+doubt)
		}
	}
	return err
}

// readFlags takes the parameters that the command line sets.
func (in *input) readFlags(ctx *cli.Context, params []param.Param) error {
	for _, p := range params {
		if !ctx.IsSet(p.Name) {
			continue
		}
		if p.Kind == param.Bool {
			in.given[p.Name] = ctx.Bool(p.Name)
			continue
		}
		texts := *ctx.Generic(p.Name).(*mentions)
		text := texts[len(texts)-1]
		switch {
		case strings.HasPrefix(text, "--"):
			return work.BadInput("--%s needs a value, but is followed by %s", p.Name, text)
		case len(texts) > 1 && p.IsList():
			return work.BadInput("--%s is given %d times: join the values in one list, with commas", p.Name, len(texts))
		}
		if err := in.set(p, text); err != nil {
			return work.BadInput("--%s: %w", p.Name, err)
		}
	}
	return nil
}
