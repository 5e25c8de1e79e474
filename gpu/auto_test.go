//go:build cuda

package gpu

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// longJob is long by estimate, for it would run to its cap. Its walls blow up in a few steps.
const longJob = "relax --k 0.5 --v 3 --past-critical --half-width 2000 --duration 1e7 --threads 1"

// largeCard makes the emulator describe a card that is worth many cores.
const largeCard = "_MULTIPROCESSORS=108"

func TestAutoLoadsNoDriverForAShortOrKernellessJob(t *testing.T) {
	emulate(t, nil)
	const broken = "_FAIL=cuInit:1:803"
	if short := execute(t, quickJob, broken).want(0); short.stderr != "" {
		t.Errorf("a short job says %q", short.stderr)
	}
	execute(t, "relax --method newton --k 0.5,1e-6 --v 0 --half-width 8 --threads 1 --shard 1/2 --out "+t.TempDir(), broken).want(0, "using the CPU: this job has no GPU kernel")
}

func TestAutoWeighsTheCard(t *testing.T) {
	emulate(t, nil)
	execute(t, longJob, largeCard).want(3, "is not a real GPU", "blow-up")
	execute(t, longJob, "_MULTIPROCESSORS=2", "_FP64_RATIO=64", "_FAIL=cuDevicePrimaryCtxRetain:1:46").want(3, "using the CPU: by estimate", "FP64 at 1/64")
}

func TestAutoRunsOnTheCPUWhatAGPURefuses(t *testing.T) {
	emulate(t, nil)
	want := execute(t, longJob+" --backend cpu").want(3).stdout
	folder := t.TempDir()
	refused := execute(t, longJob+" --no-plots --out "+folder, largeCard, "_MEMORY=2000").want(3, "using the CPU", "out of memory")
	refused.prints(want)
	if strings.Count(refused.stderr, "too large to resolve") != 1 {
		t.Errorf("the job's warning should stand once:\n%s", refused.stderr)
	}
	record, err := os.ReadFile(filepath.Join(folder, "run.json"))
	must(t, err)
	outcome{t: t, stdout: string(record)}.want(0, `"name": "cpu"`)

	if again := execute(t, longJob+" --no-plots --out "+folder, "_FAIL=cuInit:1:803").want(3); strings.Contains(again.stderr, "using the CPU") {
		t.Errorf("a finished job asked for the driver:\n%s", again.stderr)
	}
	execute(t, longJob, largeCard, "_FAIL=cuLaunchKernel:1:700").want(1, "a kernel faulted")
}
