package run

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"membrane/internal/report"
	"membrane/internal/run/folder"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
)

// ErrUnconverged is for callers to whom a failed row is an error.
var ErrUnconverged = errors.New("some rows did not converge: see the status column")

// Call is one run of a job.
type Call struct {
	Job    Job
	Given  param.Values // the others take their defaults
	Arrays bool         // wanted even without a run folder
	Open   OpenBackend

	OnProgress func(done, total float64)
	OnNote     func(text string)

	merge *merge // nil unless the records come from shards
}

// Find returns the job of the given name.
func Find(jobs []Job, name string) (Job, bool) {
	if i := slices.IndexFunc(jobs, func(j Job) bool { return j.Name == name }); i >= 0 {
		return jobs[i], true
	}
	return Job{}, false
}

// Run does the job, and saves it if it has a run folder. Whatever can refuse it
// comes before the first write. With an error, the report holds what is finished.
func (c Call) Run(ctx context.Context) (found *report.Report, err error) {
	found = new(report.Report)
	values, plan, err := c.prepare()
	if err != nil {
		return found, err
	}
	env := work.Env{Threads: values.Int("threads"), OnProgress: c.OnProgress, OnNote: c.OnNote}
	var out *output
	var held []folder.Job
	if values.Has("out") {
		f, err := folder.Open(values.Text("out"))
		if err != nil {
			return found, err
		}
		defer f.Close()
		out, held = &output{Call: c, values: values, folder: f}, f.Jobs
	}
	shardText, _ := values["shard"].(string)
	var slurmTask *int
	if env.Shard, slurmTask, err = chooseShard(shardText, values.Text("out"), held); err != nil {
		return found, err
	}
	if slurmTask != nil && env.Shard.Count == 0 {
		env.Notef("the job array has one task, which takes the whole job")
	}
	if c.merge != nil || out != nil && out.isFinished(env.Shard) {
		plan.Demand.Work = 0
	}
	backend, err := c.openBackend(values, plan, env)
	if err != nil {
		return found, err
	}
	defer func() { err = errors.Join(err, backend.close()) }()
	if out != nil {
		if env.Ledger, err = out.begin(env, slurmTask, backend.Backend); err != nil {
			return found, err
		}
	}
	if c.merge != nil {
		env.Ledger = c.merge.into(env)
	}

	solved, err := backend.solve(ctx, plan, env)
	if out != nil {
		out.record.Backend = describe(backend.Backend, env)
	}
	if solved != nil {
		found = solved
	}
	found.Columns = strings.Fields(c.Job.Columns)
	if err = nameCause(ctx, err); out != nil {
		err = out.end(ctx, env, found, err)
	}
	return found, err
}

func (c Call) prepare() (param.Values, Plan, error) {
	given := maps.Clone(c.Given)
	if c.merge != nil {
		maps.Copy(given, c.merge.values)
	}
	values, err := param.Complete(c.Job.AllParams(), given)
	if err != nil {
		return nil, Plan{}, err
	}
	if threads := values.Int("threads"); threads < 0 || threads > MaxThreads {
		return nil, Plan{}, work.BadInput("{threads} is %d, but must lie between 1 and %d, or be 0 for every core", threads, MaxThreads)
	}
	plan, err := c.Job.Prepare(values, c.Arrays || values.Has("out"))
	if err != nil {
		return nil, Plan{}, work.BadInput("%w", err)
	}
	return values, plan, plan.Demand.Check(values.Has("out") && c.Job.Resumable)
}
