package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"membrane/internal/jobs"
	"membrane/internal/run/folder"
)

var update = flag.Bool("update", false, "rewrite the files that are generated from the declarations")

const referenceIntroduction = `<!-- Generated from the help text by make generate. DO NOT EDIT. -->
# Commands

Flags follow the command, and every command that runs a job does so with no flags at all. A LIST is
` + "`0.1,0.5` or `from:to:step`" + `; see [parameters](parameters.md). The result goes to stdout, and progress
and notes go to stderr.

| exit code | meaning |
|---|---|
| 0 | done |
| 1 | failure, such as a lost device or a full disk |
| 2 | bad input; nothing was written |
| 3 | some row did not converge; the others are reported |
| 128 + signal | interrupted; what was finished is printed |

## Flags of every job
`

// commandReference sets the help text of every command as Markdown.
func commandReference(app *cli.App) string {
	var page strings.Builder
	table := func(flags []string) {
		if len(flags) > 0 {
			page.WriteString("\n| flag | meaning |\n|---|---|\n")
		}
		for _, f := range flags {
			name, help, _ := strings.Cut(strings.ReplaceAll(f, "|", `\|`), "\t")
			fmt.Fprintf(&page, "| `%s` | %s |\n", strings.TrimSpace(name), help)
		}
	}
	flagsOf := func(c *cli.Command) (flags []string) {
		for _, f := range c.Flags {
			flags = append(flags, f.String())
		}
		return flags
	}
	common := flagsOf(app.Commands[0])
	for _, c := range jobs.All() {
		own := flagsOf(app.Command(c.Name))
		common = slices.DeleteFunc(common, func(f string) bool { return !slices.Contains(own, f) })
	}

	page.WriteString(referenceIntroduction)
	table(common)
	for _, c := range app.Commands {
		description, example, _ := strings.Cut(c.Description, "\n\nExample:\n  ")
		fmt.Fprintf(&page, "\n## %s\n\n%s%s.\n\n%s\n\n    %s\n", c.Name, strings.ToUpper(c.Usage[:1]), c.Usage[1:], description, example)
		table(slices.DeleteFunc(flagsOf(c), func(f string) bool { return slices.Contains(common, f) }))
	}
	return page.String()
}

func TestCommandReference(t *testing.T) {
	checkGenerated(t, "docs/commands.md", commandReference(program(io.Discard, io.Discard).App()))
}

func checkGenerated(t *testing.T, path, want string) {
	if *update {
		if err := os.WriteFile("../../"+path, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile("../../" + path); err != nil || strings.ReplaceAll(string(got), "\r\n", "\n") != want {
		t.Errorf("%s is stale: run make generate (%v)", path, err)
	}
}

func TestVersion(t *testing.T) {
	if o := invoke(t, "--version").exits(0); !strings.Contains(o.stdout, folder.ThisBuild().Version) {
		t.Errorf("stdout %q", o.stdout)
	}
}

func TestBashCompletesCommandsFlagsAndChoices(t *testing.T) {
	invoke(t, "completion csh").refuses("bash, zsh and fish")
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("there is no bash")
	}
	script := invoke(t, "completion bash").exits(0).stdout
	for line, want := range map[string]string{
		"rel":                "relax",
		"relax --ha":         "--half-width",
		"relax --method n":   "newton",
		"relax --quiet --dt": "--dt",
		"relax --out --":     "",
	} {
		call := fmt.Sprintf(`COMP_WORDS=(membrane %s); COMP_CWORD=%d; _membrane; echo "${COMPREPLY[@]}"`, line, len(strings.Fields(line)))
		got, err := exec.Command("bash", "-c", script+call).CombinedOutput()
		if err != nil || strings.TrimSpace(string(got)) != want {
			t.Errorf("%q completes to %q, want %q (%v)", line, got, want, err)
		}
	}
}
