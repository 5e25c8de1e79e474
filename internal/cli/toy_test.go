package cli

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"membrane/internal/report"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// toy runs command lines in a scratch folder. Its command "sum" adds each x to
// itself once a step, and "once" is the same without checkpoints.
type toy struct {
	*testing.T
	steps          int    // taken by the last command line
	stopAt         int    // the step of the next command line at which SIGTERM comes
	during         func() // called once, in the middle of the next run
	cancel         context.CancelCauseFunc
	stdout, stderr string
}

func newToy(t *testing.T) *toy {
	t.Chdir(t.TempDir())
	return &toy{T: t}
}

type textPlot string

func (p textPlot) Save(path string) error { return os.WriteFile(path+".png", []byte(p), 0o666) }

func (y *toy) jobs() []run.Job {
	sum := run.Job{Name: "sum", Resumable: true, Columns: "x total", Params: []param.Param{
		{Name: "x", Kind: param.FloatList, Default: "1,2,3", Resume: param.MayGrow},
		{Name: "steps", Kind: param.Int, Default: "10", Resume: param.MayGrow},
		{Name: "error", Kind: param.Float, Default: "1", Resume: param.MayFall},
		{Name: "seed", Kind: param.Int},
		{Name: "late-refusal", Kind: param.Bool},
	}, Prepare: func(v param.Values, _ bool) (run.Plan, error) {
		if v.Int("steps") < 1 {
			return run.Plan{}, fmt.Errorf("no steps")
		}
		return run.Plan{Solve: func(ctx context.Context, _ kernels.Backend, env work.Env) (*report.Report, error) {
			return y.sum(ctx, v, env)
		}}, nil
	}}
	once := sum
	once.Name, once.Resumable = "once", false
	return []run.Job{sum, once}
}

func (y *toy) sum(ctx context.Context, v param.Values, env work.Env) (out *report.Report, err error) {
	if v.Bool("late-refusal") {
		return nil, work.BadInput("refused late")
	}
	if during := y.during; during != nil {
		y.during = nil
		during()
	}
	xs := v.Floats("x")
	var rows [][]any
	out = report.New(nil)
	out.AddSeries(fmt.Sprint("x", len(xs)), report.Held(xs), "x")
	out.Plots["plot"] = func() report.Plot { return textPlot(fmt.Sprint(rows)) }
	for i, mine := range env.Shard.Takes(make([]int64, len(xs))) {
		if !mine {
			continue
		}
		key, step, total := fmt.Sprint("x=", xs[i]), int64(0), 0.0
		if r, ok := env.Recall(key); ok {
			step, total = r.Ints["step"][0], r.Floats["total"][0]
		}
		keep := func() error {
			env.Keep(key, work.Record{Done: step == v.Int64("steps"), Ints: map[string][]int64{"step": {step}}, Floats: map[string][]float64{"total": {total}}})
			return nil
		}
		for err == nil && step < v.Int64("steps") {
			step, total = step+1, total+xs[i]
			if y.steps++; y.steps == y.stopAt {
				y.cancel(interruption{syscall.SIGTERM})
			}
			err = env.Pause(ctx, keep)
		}
		if err != nil {
			break
		}
		err = keep()
		out.AddRow(xs[i], total)
		rows, out.Failed = append(rows, []any{xs[i], total}), out.Failed || xs[i] == 13
	}
	return out, err
}

// run checks a command line's exit code, and that stderr says each of the words.
func (y *toy) run(line string, code int, says ...string) {
	y.Helper()
	var stdout, stderr strings.Builder
	ctx, cancel := context.WithCancelCause(y.Context())
	defer cancel(nil)
	y.steps, y.cancel = 0, cancel
	got := Program{Jobs: y.jobs(), Stdout: &stdout, Stderr: &stderr}.Main(ctx, strings.Fields("toy "+line))
	y.stdout, y.stderr, y.stopAt = stdout.String(), stderr.String(), 0
	if got != code {
		y.Fatalf("%s: exit code %d, want %d; stderr:\n%s", line, got, code, y.stderr)
	}
	for _, words := range says {
		if !strings.Contains(y.stderr, words) {
			y.Errorf("%s: stderr does not say %q:\n%s", line, words, y.stderr)
		}
	}
}

// refuses checks for exit code 2 with no result, and that no file changed.
func (y *toy) refuses(line string, says ...string) {
	y.Helper()
	before := y.snapshot()
	y.run(line, exitBadInput, says...)
	if after := y.snapshot(); after != before || y.stdout != "" {
		y.Errorf("%s: printed %q, and changed\n%s\nto\n%s", line, y.stdout, before, after)
	}
}

func (y *toy) snapshot() string {
	var all strings.Builder
	y.must(filepath.WalkDir(".", func(path string, item fs.DirEntry, err error) error {
		all.WriteString(path + "\n")
		if err == nil && !item.IsDir() {
			info, _ := item.Info()
			fmt.Fprintln(&all, info.Size(), info.ModTime())
		}
		return err
	}))
	return all.String()
}

func (y *toy) must(err error) {
	y.Helper()
	if err != nil {
		y.Fatal(err)
	}
}

// read gives "absent" for a file that is not there.
func (y *toy) read(path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		return "absent"
	}
	return string(data)
}

func (y *toy) write(path, text string) {
	y.must(os.MkdirAll(filepath.Dir(path), 0o777))
	y.must(os.WriteFile(path, []byte(text), 0o666))
}

func (y *toy) edit(path, old, new string) {
	y.write(path, strings.Replace(y.read(path), old, new, 1))
}

func (y *toy) equal(what string, got, want any) {
	y.Helper()
	if got != want {
		y.Errorf("%s is %#v, want %#v", what, got, want)
	}
}
