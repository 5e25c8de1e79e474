package run

import (
	"context"
	"errors"
	"sync"

	"membrane/internal/report"
	"membrane/internal/run/folder"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// OpenBackend opens the backend that the parameters name, or chooses one for the demand.
type OpenBackend func(name, devices string, demand work.Demand, env work.Env) (Backend, error)

// Backend is an open backend, or none for a job that needs none.
type Backend struct {
	kernels.Backend
	// Spare, if set, opens another in its place after a failure, or returns nil.
	Spare func(failure error) kernels.Backend
}

func (c Call) openBackend(values param.Values, plan Plan, env work.Env) (Backend, error) {
	if demand := plan.Demand; c.Job.Backend && !plan.NoBackend {
		demand.Work /= float64(max(1, env.Shard.Count))
		return c.Open(values.Text("backend"), values.Text("devices"), demand, env)
	}
	if _, own := param.Find(c.Job.Params, "backend"); !own && values.Text("backend") == "cuda" {
		env.Notef("{backend} has no effect on this run of %s", c.Job.Name)
	}
	return Backend{}, nil
}

// solve runs the plan, and once more if there is a spare for its failure. That
// run goes on from the ledger, and repeats no note.
func (b *Backend) solve(ctx context.Context, plan Plan, env work.Env) (*report.Report, error) {
	if b.Spare == nil {
		return plan.Solve(ctx, b.Backend, env)
	}
	said, first, second := new(sync.Map), env, env
	first.OnNote = func(text string) {
		said.Store(text, true)
		env.Notef("%s", text)
	}
	second.OnNote = func(text string) {
		if _, repeated := said.Load(text); !repeated {
			env.Notef("%s", text)
		}
	}
	found, err := plan.Solve(ctx, b.Backend, first)
	if err == nil || ctx.Err() != nil {
		return found, err
	}
	spare := b.Spare(err)
	if spare == nil {
		return found, err
	}
	closing := b.close()
	if b.Backend = spare; closing != nil {
		return found, errors.Join(err, closing)
	}
	return plan.Solve(ctx, spare, second)
}

func (b *Backend) close() error {
	if b.Backend == nil {
		return nil
	}
	return b.Close()
}

func describe(backend kernels.Backend, env work.Env) folder.Backend {
	info := kernels.Info{Name: "cpu"}
	if backend != nil {
		info = backend.Info()
	}
	return folder.Backend{Name: info.Name, Detail: info.Detail, Emulated: info.Emulated, Threads: env.Workers()}
}
