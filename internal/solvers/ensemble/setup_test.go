package ensemble

import (
	"math"
	"testing"

	"membrane/cpu"
	"membrane/internal/run/work"
	"membrane/internal/solvers/region"
	"membrane/kernels"
)

func newEngine(t *testing.T, options cpu.Options) kernels.StringEngine {
	backend := cpu.New(options)
	t.Cleanup(func() { must(t, backend.Close()) })
	return backend
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func spread(t *testing.T, job SpreadJob) []Snapshot {
	t.Helper()
	snapshots, err := Spread(t.Context(), newEngine(t, cpu.Options{Threads: 1}), job, work.Env{Threads: 1})
	must(t, err)
	return snapshots
}

func purities(t *testing.T, job PurityJob) []Purity {
	t.Helper()
	results, err := Purities(t.Context(), newEngine(t, cpu.Options{Threads: 1}), job, work.Env{Threads: 1})
	must(t, err)
	return results
}

func butterflies(t *testing.T, job ButterflyJob) []Butterfly {
	t.Helper()
	results, err := Butterflies(t.Context(), newEngine(t, cpu.Options{Threads: 1}), job, work.Env{})
	must(t, err)
	return results
}

func cutAt(sites, cut int) region.Layout { return region.Layout{Sites: sites, Cut: &cut} }

func solved() Sampling { return Sampling{Master, 1, 0} }

// agree allows four standard errors, and 1e-9 for what has none.
func agree(t *testing.T, what string, got, want Estimate) {
	t.Helper()
	if !(math.Abs(got.Value-want.Value) <= 1e-9+4*math.Hypot(got.Err, want.Err)) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}
