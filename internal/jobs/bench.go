package jobs

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"membrane/bench"
	"membrane/internal/backends"
	"membrane/internal/backends/selftest"
	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run"
	"membrane/internal/run/folder"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/support/machine"
	"membrane/kernels"
)

const benchColumns = "kernel sites batch backend rate unit spread speedup peak_fraction seconds hardware build"

// Bench declares the job of that name.
func Bench() run.Job {
	return run.Job{
		Name:    "bench",
		Summary: "compare the speed of every backend on this machine",
		Description: "Races portable Go, the assembly on one thread and on all, and each GPU, on each kernel over sizes and batches, " +
			"after checking that they agree. It prints the median rate, its spread (the interquartile range over the median), the speedup " +
			"over portable Go and the θ kernel's fraction of the FMA peak, and then the time for the whole curve g(v) at K = 0.005 " +
			"by each method. It takes about a minute. An emulated GPU is never timed.",
		Example: "membrane bench --kernel theta --format table",
		Params: []param.Param{
			{Name: "kernel", Kind: param.Text, Help: "a `LIST` of " + strings.Join(bench.Kernels(), ", ") + " (default: all)"},
			{Name: "repeats", Kind: param.Int, Default: "7", Help: "timings of each contender"},
			{Name: "seconds", Kind: param.Float, Default: "0.04", Help: "the length of one timing"},
			{Name: "peers", Kind: param.Path, Help: "race the programs in this TOML `FILE` too, as make bench-peers does"},
			{Name: "report", Kind: param.Path, Help: "run the self-test first, and write both results to `FILE`, ready to contribute"},
			{Name: "backend", Kind: param.Choice, Choices: []string{"auto", "cpu", "cuda"}, Default: "auto", Help: "cpu leaves the GPUs out; cuda fails without one"},
			{Name: "devices", Kind: param.Text, Help: "the GPUs to measure, as a `LIST` such as 0,2 (default: all)"},
			{Name: "format", Kind: param.Choice, Choices: []string{"table", "csv", "json", "benchstat"}, Help: "how to print the result (default: table on a terminal, else csv)", Resume: param.Free},
		},
		Columns: benchColumns,
		Prepare: prepareBench,
	}
}

func prepareBench(v param.Values, _ bool) (_ run.Plan, err error) {
	options := bench.Options{
		Kernels: strings.FieldsFunc(strings.ToLower(v.Text("kernel")), func(r rune) bool { return r == ',' || r == ' ' }),
		Backend: v.Text("backend"), Repeats: v.Int("repeats"), Timing: time.Duration(v.Float("seconds") * float64(time.Second)),
	}
	if options.Repeats < 1 || !(v.Float("seconds") >= 1e-6 && v.Float("seconds") <= 1) {
		return run.Plan{}, errors.New("{repeats} must be at least 1, and {seconds} between 1e-6 and 1")
	}
	if options.Devices, err = backends.ParseDevices(options.Backend, v.Text("devices")); err != nil {
		return run.Plan{}, err
	}
	if v.Has("peers") {
		if options.Peers, err = bench.ReadPeers(v.Text("peers")); err != nil {
			return run.Plan{}, err
		}
	}
	return run.Plan{Solve: func(ctx context.Context, _ kernels.Backend, env work.Env) (*report.Report, error) {
		options.Threads, options.Progress, options.Note = env.Threads, env.OnProgress, env.OnNote
		if v.Has("report") {
			return benchAndReport(ctx, options, env, v.Text("report"))
		}
		return runBench(ctx, options)
	}}, options.Validate()
}

func runBench(ctx context.Context, options bench.Options) (*report.Report, error) {
	measurements, err := bench.Run(ctx, options)
	build := folder.ThisBuild()
	var rates []plots.Rate
	var benchstat strings.Builder
	out := report.New(measurements)
	out.Facts = map[string]any{"processor": machine.Processor(), "memory_bytes": machine.Memory()}
	for _, m := range measurements {
		row := []any{m.Kernel, nil, m.Batch, m.Contender, table.Round(m.Median(), 4), m.Unit, table.Round(m.Spread(), 2), nil, nil, nil, m.Hardware, build.Version + " " + build.Go}
		if m.Kernel == "solution" {
			row[9] = table.Round(1/m.Median(), 3)
		} else {
			row[1] = m.Sites
		}
		if m.Speedup > 0 {
			row[7] = table.Round(m.Speedup, 3)
			out.Plots["speeds"] = func() report.Plot { return plots.Speeds(rates) }
			rates = append(rates, plots.Rate{Workload: fmt.Sprintf("%s, %d sites × %d", m.Kernel, m.Sites, m.Batch), Contender: m.Contender, PerSecond: m.Median()})
		}
		if m.PeakFraction > 0 {
			row[8] = table.Round(m.PeakFraction, 2)
		}
		out.AddRow(row...)
	}
	err = errors.Join(err, bench.WriteBenchstat(&benchstat, measurements))
	out.Texts = map[string]string{"benchstat": benchstat.String()}
	return out, err
}

// benchAndReport writes the file even after a failure, which is worth reporting too.
func benchAndReport(ctx context.Context, options bench.Options, env work.Env, path string) (out *report.Report, err error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, work.BadInput("{report} needs a new file: %w", err)
	}
	var text strings.Builder
	section := func(title string, t table.Table) error {
		fmt.Fprintf(&text, "\n%s\n\n", title)
		return t.Write(&text, table.Aligned)
	}
	fmt.Fprintf(&text, "membrane %s\n%s, %s of memory, %s\n", Version(), machine.Processor(), work.Bytes(machine.Memory()), time.Now().Format(time.DateOnly))
	tested, err := selftest.Run(ctx, selftest.Choice{Backend: options.Backend, Devices: options.Devices}, env)
	if tested.Empty() {
		return nil, errors.Join(err, file.Close(), os.Remove(path))
	}
	if err = errors.Join(err, section("Self-test", tested)); err == nil {
		out, err = runBench(ctx, options)
		err = errors.Join(err, section("Benchmark", table.Table{Columns: strings.Fields(benchColumns), Rows: out.Rows}))
	}
	if err != nil {
		fmt.Fprintf(&text, "\nStopped: %v\n", err)
	}
	_, writeErr := file.WriteString(text.String())
	env.Notef("the report is in %s", path)
	return out, errors.Join(err, writeErr, file.Close())
}
