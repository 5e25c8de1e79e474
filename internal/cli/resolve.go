package cli

import (
	"fmt"
	"maps"

	"github.com/urfave/cli/v2"

	"membrane/internal/cli/config"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
)

// gather finds each parameter on the command line, or else in the parameter file.
func gather(ctx *cli.Context, params []param.Param) (input, error) {
	in := input{given: param.Values{}}
	if err := in.readFlags(ctx, params); err != nil {
		return in, err
	}
	if path, named := in.given["config"].(string); named {
		if err := in.readFile(path, ctx.Command.Name, params); err != nil {
			return in, work.BadInput("--config %s: %w", path, err)
		}
	}
	for _, p := range params {
		if in.given[p.Name] != nil && in.given[p.InPlaceOf] != nil {
			return in, work.BadInput("{%s} and {%s} say the same thing: use one of them", p.InPlaceOf, p.Name)
		}
	}
	return in, nil
}

// readFile adds what a file sets and the command line does not.
func (in *input) readFile(path, command string, params []param.Param) error {
	file, err := config.Read(path)
	if err != nil {
		return err
	}
	if file.Command != "" && file.Command != command {
		return fmt.Errorf("it is for the command %.40q, not for %s", file.Command, command)
	}
	if file.Shards > 1 && in.given["shard"] == nil {
		in.doubts = append(in.doubts, fmt.Sprintf("%s comes from one shard of %d; without {shard} this runs the whole job", path, file.Shards))
	}
	var names []string
	for _, p := range params {
		names = append(names, p.Name)
	}
	typed, named := maps.Clone(in.given), param.Values{}
	for _, s := range file.Settings {
		if !s.Null {
			named[s.Key] = s.Text
		}
	}
	for _, s := range file.Settings {
		p, known := param.Find(params, s.Key)
		switch {
		case !known:
			return fmt.Errorf("unknown key %.40q for %s%s", s.Key, command, suggestion("%q", s.Key, names))
		case s.Key == "config":
			return fmt.Errorf("the key %q is not allowed: one parameter file cannot name another", s.Key)
		case s.Null && (p.Default == "" || p.Replaced(params, named)):
		case typed[p.Name] != nil || typed[p.InPlaceOf] != nil || p.Replaced(params, typed):
		default:
			if err := in.set(p, s.Text); err != nil {
				return fmt.Errorf("%s: %w", s.Key, err)
			}
		}
	}
	return nil
}
