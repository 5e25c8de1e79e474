package command

import (
	"fmt"
	"maps"
	"slices"

	"github.com/urfave/cli/v2"

	"membrane/internal/cli/config"
	"membrane/internal/run/work"
)

// gather finds each parameter on the command line, else in the parameter file,
// else in its declaration. It also returns that file, which is empty if absent.
func gather(ctx *cli.Context, command string, params []Param) (Values, config.File, error) {
	var file config.File
	given, err := typed(ctx, params)
	if err != nil {
		return Values{}, file, err
	}
	if path, ok := given["config"].(string); ok {
		var fromFile map[string]any
		if file, err = config.Read(path); err == nil {
			fromFile, err = settings(file, command, params)
		}
		if err != nil {
			return Values{}, file, work.BadInput("--config %s: %w", path, err)
		}
		maps.Copy(fromFile, given)
		given = fromFile
	}
	values, err := withDefaults(params, given)
	return values, file, err
}

// settings reads the parameters that a file sets.
func settings(file config.File, command string, params []Param) (map[string]any, error) {
	if file.Command != "" && file.Command != command {
		return nil, fmt.Errorf("it is for the command %.40q, not for %s", file.Command, command)
	}
	given := map[string]any{}
	for _, s := range file.Settings {
		i := slices.Index(names(params), s.Key)
		if i < 0 {
			return nil, fmt.Errorf("unknown key %.40q for %s%s", s.Key, command, suggestion("%q", s.Key, names(params)))
		}
		if s.Key == "config" {
			return nil, fmt.Errorf("the key %q is not allowed: one parameter file cannot name another", s.Key)
		}
		if s.Null && params[i].Default == "" {
			continue
		}
		value, err := params[i].parse(s.Text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.Key, err)
		}
		given[s.Key] = value
	}
	return given, nil
}

func withDefaults(params []Param, given map[string]any) (Values, error) {
	values := Values{byName: map[string]any{}}
	for _, p := range params {
		value := given[p.Name]
		if value == nil && p.Kind == Bool {
			value = p.Default == "true"
		}
		if value == nil && p.Default != "" {
			var err error
			if value, err = p.parse(p.Default); err != nil {
				return Values{}, fmt.Errorf("the default of --%s: %w", p.Name, err)
			}
		}
		values.byName[p.Name] = value
	}
	return values, nil
}
