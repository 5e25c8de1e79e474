// Package selftest runs the conformance suite on the backends of this machine,
// and makes a report for its user to pass on.
package selftest

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"membrane/cpu"
	"membrane/internal/backends"
	"membrane/internal/backends/conformance"
	"membrane/internal/report/table"
	"membrane/internal/run/folder"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// ErrFailed means that a row of the report has the status failed.
var ErrFailed = errors.New("the self-test failed: do not use the backend that it marks, and please report this output")

// report collects the rows of a self-test.
type report struct {
	rows   [][]any
	failed bool
}

// Columns are those of the table.
const Columns = "backend device kernel status detail"

// Run tests the chosen backends. With an error, the table holds what was done.
func Run(ctx context.Context, choice Choice, env work.Env) (table.Table, error) {
	return run(ctx, choice, conformance.Cases(), env)
}

func run(ctx context.Context, choice Choice, cases []conformance.Case, env work.Env) (table.Table, error) {
	var r report
	build := folder.ThisBuild()
	r.add(kernels.Info{Name: "build", Detail: build.Platform}, "", "info", strings.Join([]string{"membrane", build.Version, build.Go, build.Revision}, " "))
	subjects, err := choice.subjects(&r, env.Workers())
	if err != nil {
		return table.Table{}, err
	}
	reference := cpu.New(cpu.Options{Threads: 1, Portable: true})
	for i, s := range subjects {
		env.Progress(float64(i), float64(len(subjects)))
		if err = r.test(ctx, s, reference, cases); err != nil {
			break
		}
	}
	if r.failed {
		err = errors.Join(err, ErrFailed)
	}
	return table.Of(strings.Fields(Columns), r.rows), errors.Join(err, reference.Close())
}

func (r *report) add(info kernels.Info, kernel, status, detail string) {
	r.rows = append(r.rows, []any{info.Name, info.Detail, kernel, status, strings.Join(strings.Fields(detail), " ")})
}

func (r *report) fail(info kernels.Info, kernel string, err error) {
	r.failed = true
	r.add(info, kernel, "failed", err.Error())
}

// test adds a row for each kernel. Its error is that of the context.
func (r *report) test(ctx context.Context, s backends.Choice, reference kernels.Backend, cases []conformance.Case) error {
	backend, err := s.Open()
	if err != nil {
		r.fail(s.Info, "", err)
		return nil
	}
	defer func() {
		if err := backend.Close(); err != nil {
			r.fail(s.Info, "", err)
		}
	}()
	for _, group := range byKernel(cases) {
		var failures []error
		for _, c := range group {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := c.Check(backend, reference); err != nil {
				failures = append(failures, fmt.Errorf("%q: %w", c.Name, err))
			}
		}
		if len(failures) > 0 {
			r.fail(s.Info, group[0].Kernel, fmt.Errorf("%d of %d cases, first %w", len(failures), len(group), failures[0]))
		} else {
			r.add(s.Info, group[0].Kernel, "passed", fmt.Sprintf("%d cases have the bits of portable Go", len(group)))
		}
	}
	return nil
}

func byKernel(cases []conformance.Case) (groups [][]conformance.Case) {
	index := map[string]int{}
	for _, c := range cases {
		if _, seen := index[c.Kernel]; !seen {
			index[c.Kernel] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[c.Kernel]] = append(groups[index[c.Kernel]], c)
	}
	return groups
}
