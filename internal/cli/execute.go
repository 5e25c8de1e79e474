package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"membrane/internal/report/table"
	"membrane/internal/run/folder"
	"membrane/internal/run/work"
	"membrane/kernels"
)

const maxThreads = 4096

// call is one run of a command, with its values and its surroundings.
type call struct {
	Command
	values  Values
	open    OpenBackend
	stdout  io.Writer
	console *console
	merge   *merge // nil unless the records come from shards
}

func newCall(ctx *cli.Context, name string, params []Param, open OpenBackend) (*call, error) {
	values, file, err := gather(ctx, name, params)
	if err != nil {
		return nil, err
	}
	if threads := values.Int("threads"); threads < 0 || threads > maxThreads {
		return nil, work.BadInput("--threads is %d, but must lie between 1 and %d, or be 0 for every core", threads, maxThreads)
	}
	c := &call{values: values, open: open, stdout: ctx.App.Writer, console: newConsole(ctx.App.ErrWriter, values.Bool("quiet"))}
	if file.Shards > 1 && c.shardText() == "" {
		c.notef("%s comes from one shard of %d; without --shard this runs the whole job", values.Text("config"), file.Shards)
	}
	return c, nil
}

func (c *call) notef(format string, args ...any) { c.console.note(fmt.Sprintf(format, args...)) }

func (c *call) shardText() string {
	text, _ := c.values.byName["shard"].(string)
	return text
}

// execute runs the job. Whatever can refuse it comes before the first write.
func (c *call) execute(ctx context.Context) error {
	ctx, release := untilSignal(ctx)
	defer release()
	run, err := c.Prepare(c.values)
	if err != nil {
		return work.BadInput("%w", err)
	}

	var out *output
	var held []folder.Job
	if c.values.Out() != "" {
		f, err := folder.Open(c.values.Out())
		if err != nil {
			return err
		}
		defer f.Close()
		out, held = &output{call: c, folder: f}, f.Jobs
	}
	shard, slurmTask, err := chooseShard(c.shardText(), c.values.Out(), held)
	if err != nil {
		return err
	}
	if slurmTask != nil && shard.Count == 0 {
		c.notef("the job array has one task, which takes the whole job")
	}
	backend, err := c.openBackend()
	if err != nil {
		return err
	}
	if backend != nil {
		defer func() { _ = backend.Close() }()
	}
	env := work.Env{Shard: shard, Threads: c.values.Int("threads"), OnProgress: c.console.progress, OnNote: c.console.note}
	if out != nil {
		if env.Ledger, err = out.begin(env, slurmTask, backend); err != nil {
			return err
		}
	}
	if c.merge != nil {
		env.Ledger = c.merge.into(env.Ledger, c.console.note)
	}

	report, err := run(ctx, backend, env)
	c.console.endBar()
	err = nameCause(ctx, err)
	finished := err == nil
	if !finished && out != nil && c.Resumable && report.Table.LongerThan(work.MaxPartialRows) {
		c.notef("the result so far has over %d rows, and is left in the checkpoint", work.MaxPartialRows)
		report.Table.Rows = nil
	}
	// Saving goes first, since a closed pipe ends the process.
	if out != nil {
		err = out.end(ctx, report, err)
	}
	switch {
	case errors.As(err, new(interruption)) && out != nil && report.Table.LongerThan(work.MaxPartialRows):
		// The signal came while it was being saved.
	case finished:
		err = errors.Join(err, c.print(&stoppable{ctx: ctx, w: c.stdout}, report))
	case !report.Table.Empty():
		err = errors.Join(err, c.print(c.stdout, report))
	}
	if err == nil && report.Failed {
		return errUnconverged
	}
	return err
}

func (c *call) openBackend() (kernels.Backend, error) {
	if !c.Backend {
		if slices.Contains(names(c.Shared()), "backend") && c.values.Text("backend") == "cuda" {
			c.notef("--backend has no effect on %s", c.Name)
		}
		return nil, nil
	}
	return c.open(c.values.Text("backend"), c.values.Int("threads"), c.values.Text("devices"), c.console.note)
}

func (c *call) print(w io.Writer, report Report) error {
	format := table.Format(c.values.Text("format"))
	if format == "" && isTerminal(c.stdout) {
		format = table.Aligned
	}
	write := func(w io.Writer) error { return report.Table.Write(w, format) }
	if text, named := report.Texts[string(format)]; named {
		write = textOf(text)
	}
	if err := write(w); err != nil {
		return fmt.Errorf("cannot print the result: %w", err)
	}
	return nil
}

// nameCause replaces "context canceled" by the signal, and keeps other errors.
func nameCause(ctx context.Context, err error) error {
	if ctx.Err() == nil || !errors.Is(err, ctx.Err()) {
		return err
	}
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return context.Cause(ctx)
	}
	others := slices.DeleteFunc(slices.Clone(joined.Unwrap()), func(e error) bool { return errors.Is(e, ctx.Err()) })
	return errors.Join(append(others, context.Cause(ctx))...)
}
