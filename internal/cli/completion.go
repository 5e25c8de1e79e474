package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
)

// completionCommand prints a shell's completion script.
func completionCommand() *cli.Command {
	c := command(run.Job{
		Name:    "completion",
		Summary: "print the script that completes commands and flags in a shell",
		Description: "For bash or zsh, load the script from the shell's start-up file. " +
			"For fish, save it as ~/.config/fish/completions/membrane.fish.",
		Example: `eval "$(membrane completion bash)"`,
	}, nil, func(ctx *cli.Context) (err error) {
		var script string
		switch shell := strings.Join(ctx.Args().Slice(), " "); shell {
		case "bash":
			script = bashCompletion(ctx.App)
		case "zsh":
			script = "(( $+functions[compdef] )) || { autoload -U compinit && compinit; }\nautoload -U bashcompinit && bashcompinit\n" + bashCompletion(ctx.App)
		case "fish":
			script = fishCompletion(ctx.App)
		default:
			return work.BadInput("completion needs one of bash, zsh and fish, not %q", shell)
		}
		_, err = io.WriteString(ctx.App.Writer, script)
		return err
	})
	c.ArgsUsage = "bash|zsh|fish"
	return c
}

func bashCompletion(app *cli.App) string {
	var commands []string
	var cases strings.Builder
	for _, c := range app.VisibleCommands() {
		commands = append(commands, c.Name)
		var flags, free []string
		for _, f := range c.Flags {
			name := "--" + f.Names()[0]
			flags = append(flags, name)
			if value, takesValue := f.(valueFlag); takesValue && value.param.Kind == param.Choice {
				fmt.Fprintf(&cases, "    %s:%s) words='%s' ;;\n", c.Name, name, strings.Join(value.param.Choices, " "))
			} else if takesValue {
				free = append(free, c.Name+":"+name)
			}
		}
		if len(free) > 0 {
			fmt.Fprintf(&cases, "    %s) return ;;\n", strings.Join(free, "|"))
		}
		fmt.Fprintf(&cases, "    %s:*) words='%s' ;;\n", c.Name, strings.Join(flags, " "))
	}
	return fmt.Sprintf(`_%[1]s() {
  local words=
  if [ "$COMP_CWORD" -eq 1 ]; then
    words='%[2]s --help --version'
  else case "${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD-1]}" in
%[3]s  esac; fi
  COMPREPLY=($(compgen -W "$words" -- "${COMP_WORDS[COMP_CWORD]}"))
}
complete -o default -F _%[1]s %[1]s %[1]s-cuda
`, app.Name, strings.Join(commands, " "), cases.String())
}

func fishCompletion(app *cli.App) string {
	var script strings.Builder
	quote := strings.NewReplacer(`\`, `\\`, "'", `\'`, "`", "").Replace
	for _, c := range app.VisibleCommands() {
		fmt.Fprintf(&script, "complete -c %s -n __fish_use_subcommand -f -a %s -d '%s'\n", app.Name, c.Name, quote(c.Usage))
		for _, f := range c.Flags {
			fmt.Fprintf(&script, "complete -c %s -n '__fish_seen_subcommand_from %s' -l %s", app.Name, c.Name, f.Names()[0])
			if value, takesValue := f.(valueFlag); takesValue && value.param.Kind == param.Choice {
				fmt.Fprintf(&script, " -x -a '%s'", strings.Join(value.param.Choices, " "))
			} else if takesValue {
				script.WriteString(" -r")
			}
			fmt.Fprintf(&script, " -d '%s'\n", quote(f.(cli.DocGenerationFlag).GetUsage()))
		}
	}
	fmt.Fprintf(&script, "complete -c %[1]s-cuda -w %[1]s\n", app.Name)
	return script.String()
}
