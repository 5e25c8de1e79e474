package run

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"membrane/internal/report"
	"membrane/internal/report/table"
	"membrane/internal/run/checkpoint"
	"membrane/internal/run/folder"
	"membrane/internal/run/npy"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// output is a call's use of its run folder.
type output struct {
	Call
	values param.Values
	folder *folder.Folder
	record folder.Record
	ledger *checkpoint.Ledger // nil unless the job is resumable
	start  time.Time
}

// begin claims the folder for the job, and returns the ledger if there is one.
func (o *output) begin(env work.Env, slurmTask *int, backend kernels.Backend) (work.Ledger, error) {
	parameters, err := o.values.Encode(o.Job.Params)
	if err != nil {
		return nil, err
	}
	job := folder.Job{Command: o.Job.Name, Parameters: parameters, Shard: env.Shard.Index, Shards: max(1, env.Shard.Count), SlurmTask: slurmTask}
	same, err := o.Job.continues(o.folder, job, o.values)
	if err != nil {
		return nil, err
	}
	o.start = time.Now()
	o.record = o.newRecord(job, env, backend)
	if err := o.folder.Begin(o.record, same); err != nil {
		return nil, err
	}
	for _, warning := range o.folder.Warnings {
		env.Notef("%s", warning)
	}
	if !o.Job.Resumable {
		return nil, nil
	}
	for _, damage := range o.folder.Checkpoint.Damage {
		env.Notef("%s; going on from the last good state", damage)
	}
	jobText, err := json.Marshal(job)
	if err != nil {
		return nil, err
	}
	if o.ledger, err = checkpoint.Continue(o.folder.Checkpoint, jobText, param.Get[time.Duration](o.values, "checkpoint-every")); err != nil {
		return nil, err
	}
	if len(o.ledger.Keys()) > 0 {
		env.Notef("resuming from the checkpoint in %s", o.folder.Path)
		if old := o.folder.Previous; old != nil && old.Build.Version != o.record.Build.Version {
			env.Notef("that run was made by version %s, and this is %s", old.Build.Version, o.record.Build.Version)
		}
	}
	return o.ledger, nil
}

// isFinished reports whether the folder holds just this job, with nothing left to compute.
func (o *output) isFinished(shard work.Shard) bool {
	parameters, _ := o.values.Encode(o.Job.Params) // begin reports the errors
	same, _ := o.Job.continues(o.folder, folder.Job{Parameters: parameters, Shard: shard.Index, Shards: max(1, shard.Count)}, o.values)
	return same && o.folder.Checkpoint.Complete()
}

func (o *output) newRecord(job folder.Job, env work.Env, backend kernels.Backend) folder.Record {
	r := folder.Record{
		Job: job, Seed: o.values["seed"], Status: folder.Running, Build: folder.ThisBuild(),
		Backend: describe(backend, env),
		Timings: folder.Timings{Started: o.start.UTC().Truncate(time.Second), Starts: 1},
	}
	if old := o.folder.Previous; old != nil {
		r.Timings.Starts += old.Timings.Starts
		r.Timings.TotalSeconds = old.Timings.TotalSeconds
	}
	if o.merge != nil {
		r.MergedFrom = o.merge.paths
	}
	return r
}

// end saves all that it can of a run that ended with runErr, and returns that
// error together with its own.
func (o *output) end(ctx context.Context, env work.Env, found *report.Report, runErr error) error {
	if errors.Is(runErr, work.ErrBadInput) && len(o.folder.Jobs) == 0 && found.Empty() {
		o.folder.Abandon()
		return runErr
	}
	var err error
	if runErr == nil {
		err = o.saveFinished(ctx, found)
	}
	if stopped := runErr != nil || (err != nil && ctx.Err() != nil); stopped && o.ledger != nil && found.LongerThan(work.MaxPartialRows) {
		env.Notef("the result so far has over %d rows, and is left in the checkpoint", work.MaxPartialRows)
		found.Rows = nil
	}
	if runErr != nil {
		err = o.saveUnfinished(found, runErr)
	}
	o.record.Facts = found.Facts
	o.record.Timings.Seconds = time.Since(o.start).Seconds()
	o.record.Timings.TotalSeconds += o.record.Timings.Seconds
	if o.ledger != nil {
		count, spent := o.ledger.Cost()
		o.record.Timings.Checkpoints, o.record.Timings.CheckpointSeconds = count, spent.Seconds()
	}
	if err == nil {
		o.folder.Tidy()
		o.record.Status, o.record.Arrays = folder.Complete, found.Arrays
		return o.folder.WriteRecord(o.record)
	}
	o.record.Status, o.record.Error = folder.Failed, work.Flags().Spell(err.Error())
	if ctx.Err() != nil {
		o.record.Status = folder.Interrupted
	}
	_ = o.folder.WriteRecord(o.record) // on a full disk it stays at "running", which is no lie
	if o.ledger != nil {
		return fmt.Errorf("%w; the same command goes on from the last checkpoint in %s", err, o.folder.Path)
	}
	return err
}

func (o *output) saveUnfinished(found *report.Report, runErr error) error {
	var err error
	if o.ledger != nil {
		err = o.ledger.Flush()
	}
	if err == nil && !found.Empty() {
		err = o.folder.WritePartial(csvOf(context.Background(), found.Table))
	}
	if cause := errors.Unwrap(err); cause != nil && errors.Is(runErr, cause) {
		return runErr // the same fault that stopped the run
	}
	return errors.Join(runErr, err)
}

// saveFinished writes the most valuable first, and stops for a signal between files.
func (o *output) saveFinished(ctx context.Context, found *report.Report) error {
	if o.ledger != nil {
		if err := o.ledger.Finish(); err != nil {
			return err
		}
	}
	if err := o.folder.WriteResults(csvOf(ctx, found.Table)); err != nil {
		return err
	}
	var steps []func() error
	for name, text := range found.Texts {
		steps = append(steps, func() error {
			return o.folder.Write(name+".txt", func(w io.Writer) error { _, err := io.WriteString(w, text); return err })
		})
	}
	for _, name := range slices.Sorted(maps.Keys(found.Arrays)) {
		array := found.Arrays[name]
		steps = append(steps, func() error {
			return o.folder.Write(name, func(w io.Writer) error { return npy.Write(w, array.Values(), found.RowLength(array)) })
		})
	}
	if o.record.Shards == 1 && !o.values.Bool("no-plots") {
		for _, name := range slices.Sorted(maps.Keys(found.Plots)) {
			steps = append(steps, func() error { return o.savePlot(name, found.Plots[name]()) })
		}
	}
	for _, step := range steps {
		if ctx.Err() != nil {
			return stopOf(ctx)
		}
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (o *output) savePlot(name string, plot report.Plot) error {
	if err := o.folder.Collect(func(dir string) error { return plot.Save(filepath.Join(dir, name)) }); err != nil {
		return fmt.Errorf("cannot save the plot %s: %w", name, err)
	}
	return nil
}

func csvOf(ctx context.Context, t table.Table) func(io.Writer) error {
	return func(w io.Writer) error { return t.Write(Stoppable(ctx, w), table.CSV) }
}
