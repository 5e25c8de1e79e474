//go:build cuda

package gpu

import (
	"fmt"
	"strings"
	"testing"

	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/kernels"
)

func TestEnsemblesSpreadOverSmallDevices(t *testing.T) {
	emulate(t, map[string]any{"DEVICES": 3, "MEMORY": 200_000})
	run := func(engine kernels.StringEngine, sampler ensemble.Sampler) string {
		sampling := ensemble.Sampling{Sampler: sampler, Replicas: 400, Seed: 1}
		job := ensemble.SpreadJob{Sampling: sampling, K: 0.2, Sites: 150, Times: []float64{0.5, 2}}
		snapshots, err := ensemble.Spread(t.Context(), engine, job, work.Env{})
		must(t, err)
		return fmt.Sprint(snapshots)
	}
	b := open(t)
	for _, sampler := range []ensemble.Sampler{ensemble.Exact, ensemble.Brickwork} {
		if got, want := run(b, sampler), run(portable(t), sampler); got != want {
			t.Errorf("%s: got %s\nwant %s", sampler, got, want)
		}
	}
}

func TestADisplayIsSparedALongEpoch(t *testing.T) {
	emulate(t, nil)
	_, err := open(t).NewStringBatch(kernels.StringChain{Sites: watchdogSites + 1, Looks: 1})
	if err == nil || !strings.Contains(err.Error(), "--backend cpu") {
		t.Errorf("got the error %v", err)
	}
}
