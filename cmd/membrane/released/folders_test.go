package released

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// resumableJobs have every kind of record. A large one lasts for some checkpoints,
// even as one of two shards, and can be grown from the small one.
var resumableJobs = []struct{ small, large string }{
	{"relax --k 0.015 --v 0.3", "relax --k 0.015 --v 0.1,0.5,-0.3,0.3,1.5"},
	{"relax --method newton --k 0.002 --v 0.3", "relax --method newton --k 0.002 --v 0.1:0.8:0.1"},
	{"tension --v 0.3", "tension --v 0.1:0.9:0.0125"},
	{"front --k 0.1", "front --k 0.1,0.03,0.035"},
	{"saddle --k 0.05 --t 400 --x 20", "saddle --k 0.05 --t 400 --x 0,20,40,80"},
	{"saddle --observable state --t 100", "saddle --observable state --t 100,600,700"},
	{"strings --t 0,5,40 --replicas 9000", "strings --t 0,5,40 --replicas 3e5"},
	{"strings --sampler brickwork --t 5,40 --replicas 500", "strings --sampler brickwork --t 5,40 --replicas 2e4"},
	{"strings --sampler master --sites 17 --t 2,8", "strings --sampler master --sites 17 --t 2,8"},
	{"purity --x 0,4 --t 5,40 --replicas 9000", "purity --x 0,4 --t 5,40 --replicas 3e5"},
	{"purity --sampler master --sites 16 --t 2,8", "purity --sampler master --sites 16 --t 2,8"},
	{"butterfly --k 1 --error 0.01", "butterfly --k 0.5,1 --error 0.002"},
}

func TestReleasedFoldersAreFinishedMergedAndGrown(t *testing.T) {
	for _, job := range resumableJobs {
		t.Run(job.large, func(t *testing.T) {
			c, line := newComparison(t, job.large), job.large+" --no-plots"
			whole := c.run(*released, line+" --out whole").succeeds()
			check := func(got outcome, dir string) {
				t.Helper()
				c.runs(whole, got)
				c.outputs("whole", dir)
			}

			c.interrupt(line, "stopped")
			check(c.resume(line, "stopped"), "stopped")

			c.interrupt(line+" --shard 0/2", "shard-0")
			c.resume(line+" --shard 0/2", "shard-0")
			c.run(*released, line+" --shard 1/2 --out shard-1").succeeds()
			merged := c.run(*current, "merge --no-plots --out merged shard-0 shard-1").succeeds()
			if strings.Contains(merged.stderr, "merge computes") {
				t.Errorf("a shard's work was not found: %s", merged.stderr)
			}
			check(merged, "merged")

			c.run(*released, job.small+" --no-plots --out grown").succeeds()
			check(c.resume(line, "grown"), "grown")
		})
	}
}

// interrupt stops the release once it has saved some work. On a busy machine the
// signal can come too late, and it tries again.
func (c *comparison) interrupt(line, dir string) {
	c.t.Helper()
	for range 10 {
		c.must(os.RemoveAll(c.path(dir)))
		cmd := c.command(*released, line+" --threads 1 --checkpoint-every 1ms --out "+dir)
		c.must(cmd.Start())
		for deadline := time.Now().Add(time.Minute); !c.holdsWork(dir) && time.Now().Before(deadline); {
			time.Sleep(time.Millisecond)
		}
		c.must(cmd.Process.Signal(syscall.SIGTERM))
		_ = cmd.Wait()
		if _, err := os.Stat(c.path(dir, "results.csv")); err != nil && cmd.ProcessState.ExitCode() == 128+int(syscall.SIGTERM) {
			return
		}
	}
	c.t.Fatalf("%s ends before it can be interrupted: make it larger", line)
}

// holdsWork looks for any checkpoint but the first, which has only the job.
func (c *comparison) holdsWork(dir string) bool {
	later, _ := filepath.Glob(c.path(dir, "checkpoint", "*[2-9]-*.ckpt"))
	return len(later) > 0
}

func (c *comparison) resume(line, dir string) outcome {
	c.t.Helper()
	o := c.run(*current, line+" --out "+dir).succeeds()
	if !strings.Contains(o.stderr, "resuming") || strings.Contains(o.stderr, "last good state") {
		c.t.Errorf("the checkpoint in %s was not read whole: %s", dir, o.stderr)
	}
	return o
}
