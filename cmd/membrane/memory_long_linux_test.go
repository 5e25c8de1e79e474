//go:build long

package main

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/support/machine"
)

// largeJobs have each command hold a hundred megabytes or so, in each way that it can.
var largeJobs = []string{
	"constants --k log:1e-3:0.1:20000",
	"tension --v 1:2:2e-5",
	"relax --k 0.01:0.1:0.01 --v 1:10:0.001",
	"relax --k 0.2:0.3:0.001 --v 0:0.8:0.005 --max-steps 20",
	"relax --k 5e-6 --v 0,0.1 --max-steps 300",
	"relax --k 5e-6 --v 0,0.1 --max-steps 300 --out",
	"relax --k 2e-5 --v 0:0.3:0.1 --method newton",
	"relax --k 2e-5 --v 0:0.3:0.1 --method newton --out",
	"front --k 0.3 --t 50:100:0.02",
	"front --k 0.3 --t 50:100:0.25 --out",
	"saddle --x 8000 --t 16000",
	"saddle --x 2000 --t 4000 --out",
	"saddle --observable state --sites 400 --x 0:400:20 --t 50:600:50",
	"saddle --k 0.1 --sites 1500 --cut 30 --x 700 --t 400",
	"strings --sampler master --sites 22 --t 0.1 --out",
	"strings --sites 20000 --t 0:20:1 --replicas 1",
	"strings --sites 20000 --t 0:20:1 --replicas 1e5 --out",
	"butterfly --k 0.2 --replicas 1e6 --out",
	"butterfly --k 0.2 --replicas 2e5 --sampler brickwork",
	"purity --sampler master --observable state --sites 24 --x 12 --t 0.1",
}

// estimate is the memory for which the guard would just admit a command line.
func estimate(t *testing.T, line string) float64 {
	words := strings.Split(line, " --")
	job, _ := run.Find(jobs.All(), words[0])
	given, saved := param.Values{}, strings.HasSuffix(line, "--out")
	for _, word := range words[1:] {
		name, text, _ := strings.Cut(word, " ")
		if p, own := param.Find(job.Params, name); own {
			value, err := p.Parse(cmp.Or(text, "true"))
			if given[name] = value; err != nil {
				t.Fatal(err)
			}
		}
	}
	values, err := param.Complete(job.AllParams(), given)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := job.Prepare(values, saved)
	if err != nil {
		t.Fatal(err)
	}
	return work.ProcessBytes(plan.Demand.Peak(saved && job.Resumable))
}

// peakOf follows a process to its end, and returns its most resident bytes. After
// some seconds of computing it stops it, which also writes a checkpoint.
func peakOf(p *process) (peak float64) {
	const mostTicks = 300 // of 10 ms
	number := func(file, pattern string) float64 {
		text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/%s", p.cmd.Process.Pid, file))
		if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
			x, _ := strconv.ParseFloat(string(match[1]), 64)
			return x
		}
		return 0
	}
	for stopped := false; !p.endsWithin(5 * time.Millisecond); {
		peak = max(peak, 1024*number("status", `VmHWM:\s*(\d+)`))
		if !stopped && number("stat", `\)(?: \S+){11} (\d+)`) > mostTicks {
			stopped = p.cmd.Process.Signal(syscall.SIGTERM) == nil
		}
	}
	if o := p.wait(); o.code != 0 && o.code != 3 && o.code != 128+int(syscall.SIGTERM) {
		p.t.Fatalf("exit code %d: %s", o.code, o.stderr)
	}
	return peak
}

// Each job runs with the collector set as it is under a limit that equals the
// estimate.
func TestLongPeakMemoryIsWithinTheEstimate(t *testing.T) {
	for _, line := range largeJobs {
		t.Run(line, func(t *testing.T) {
			limit := estimate(t, line)
			t.Setenv("GOMEMLIMIT", strconv.FormatInt(machine.HeapLimit(limit), 10))
			runs := 1
			if strings.HasSuffix(line, "--out") {
				if line += " " + t.TempDir(); !strings.HasPrefix(line, "predict") {
					line, runs = line+" --checkpoint-every 200ms", 2 // the second goes on from the first
				}
			}
			var peak float64
			for range runs {
				peak = max(peak, peakOf(spawn(t, nil, line)))
			}
			t.Logf("%s of %s", work.Bytes(peak), work.Bytes(limit))
			if peak > limit || peak < limit/5 {
				t.Errorf("the peak is %s, and the estimate %s", work.Bytes(peak), work.Bytes(limit))
			}
		})
	}
}
