// Package figures reproduces the paper's figures and table, and sets them beside
// the paper's statements on one page. Each figure is made by running an ordinary
// command into a folder of its own, so the command shown is the one that made it.
package figures

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"membrane/internal/run/work"
)

// Figure is one section of the page.
type Figure struct {
	Name    string // of its folder
	Title   string
	Command string   // without the program's name and --out
	Plots   []string // those of the command's plots that the page shows
	Ours    string   // what they show
	Where   string   // the figures and equations of the paper, as arXiv has it
	Paper   string   // what they show or state

	seconds float64 // a rough cost, for the progress bar
	compare func(*run) Comparison
}

// CommandLine reproduces the figure when it is run in the page's folder.
func (f Figure) CommandLine() string { return "membrane " + f.Command + " --out " + f.Name }

// Comparison is a small table of our numbers beside the paper's.
type Comparison struct {
	Columns []string
	Rows    [][]string
}

func (c *Comparison) add(cells ...string) { c.Rows = append(c.Rows, cells) }

// Result is a figure that was made, or that failed with Err.
type Result struct {
	Figure
	Comparison Comparison
	Arrays     []string // the names of the .npy files in its folder
	Err        error
}

// Runner runs a figure's Command into a folder.
type Runner func(ctx context.Context, command, dir string) error

// Names lists the figures in the page's order.
func Names() []string {
	var names []string
	for _, f := range catalogue() {
		names = append(names, f.Name)
	}
	return names
}

// Select returns the named figures in the page's order, or all of them for no names.
func Select(names []string) ([]Figure, error) {
	for _, name := range names {
		if !slices.Contains(Names(), name) {
			return nil, work.BadInput("there is no figure %q: choose from %s", name, strings.Join(Names(), ", "))
		}
	}
	return slices.DeleteFunc(catalogue(), func(f Figure) bool { return len(names) > 0 && !slices.Contains(names, f.Name) }), nil
}

// Make makes each figure in its folder under dir. One that fails does not stop
// the others. If ctx ends, Make returns those that are finished.
func Make(ctx context.Context, figures []Figure, dir string, runner Runner, env work.Env) ([]Result, error) {
	var done, total float64
	for _, f := range figures {
		total += f.seconds
	}
	var results []Result
	for _, f := range figures {
		env.Progress(done, total)
		result := Result{Figure: f}
		result.Err = result.makeIn(ctx, filepath.Join(dir, f.Name), runner)
		if ctx.Err() != nil {
			return results, ctx.Err()
		}
		if result.Err != nil {
			env.Notef("the figure %s failed: %v", f.Name, result.Err)
		}
		results, done = append(results, result), done+f.seconds
	}
	env.Progress(total, total)
	return results, nil
}

func (f *Result) makeIn(ctx context.Context, dir string, runner Runner) error {
	if err := runner(ctx, f.Command, dir); err != nil {
		return err
	}
	for _, plot := range f.Plots {
		if _, err := os.Stat(filepath.Join(dir, plot+".png")); err != nil {
			return fmt.Errorf("a plot is missing: %w", err)
		}
	}
	r, err := readRun(dir)
	if err != nil {
		return err
	}
	f.Comparison = f.compare(r)
	f.Arrays, err = fs.Glob(os.DirFS(dir), "*.npy")
	return errors.Join(r.err, err)
}
