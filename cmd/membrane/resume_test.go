//go:build unix

package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"membrane/internal/jobs"
)

var kills = flag.Int("kills", 6, "how many times each long job is killed")

// longJob is a job that lasts a few slices, and a smaller one that it can grow from.
type longJob struct{ name, common, small, large string }

func longJobs() []longJob {
	return []longJob{
		{"relax", "relax --k 0.025", "--v 0.3,0.1", "--v 0.1,0.5,-0.3,0.3,1.5"},
		{"newton", "relax --method newton --k 0.005", "--v 0.3", "--v 0.1:0.4:0.1"},
		{"tension", "tension", "--v 0.3,0.1", "--v 0.1:0.9:0.025"},
		{"front", "front", "--k 0.1", "--k 0.08,0.1"},
		{"saddle", "saddle --k 0.05 --t 200", "--x 20", "--x 0,20,40"},
		{"intervals", "saddle --k 0.1 --sites 90 --cut 20 --t 40", "--x 5 --width 30", "--x 0,5 --width 30,60"},
		{"strings", "strings --k 0.1 --t 0,5,20", "--replicas 9000", "--replicas 1e5"},
		{"brickwork", "strings --sampler brickwork --k 0.1 --t 5,20", "--replicas 500", "--replicas 5000"},
		{"master", "strings --sampler master --sites 15 --t 2,8", "", ""},
		{"purity", "purity --x 0,4 --t 5,20", "--replicas 9000", "--replicas 5e4"},
		{"guided", "purity --method guided --k 0.2 --t 6", "--x 0 --error 0.05", "--x 0,9 --error 0.03"},
		{"regions", "purity --sampler master --observable state --sites 14 --t 2,8", "--k 0.2 --x 4 --width 2", "--k 0.1,0.2 --x 2,4 --width 2,5"},
		{"butterfly", "butterfly", "--k 1 --error 0.01", "--k 0.5,1 --error 0.004"},
	}
}

func TestEveryResumableCommandHasALongJob(t *testing.T) {
	for _, c := range jobs.All() {
		if c.Resumable && !slices.ContainsFunc(longJobs(), func(j longJob) bool { return strings.HasPrefix(j.common, c.Name) }) {
			t.Errorf("add %s to longJobs", c.Name)
		}
	}
}

// unbroken is a job's outcome when nothing happens to it.
type unbroken struct {
	line, stdout, outputs string
	took                  time.Duration
}

func runUnbroken(t *testing.T, line string) unbroken {
	dir, start := t.TempDir(), time.Now()
	stdout := invoke(t, line+" --out", dir).exits(0).stdout
	return unbroken{line, stdout, outputs(t, dir), time.Since(start)}
}

// check compares what a run printed, and every table and array that it left.
func (u unbroken) check(o outcome, dir string) outcome {
	o.t.Helper()
	if got := outputs(o.t, dir); o.exits(0).stdout != u.stdout || got != u.outputs {
		o.t.Fatalf("got\n%.1000s%s\nbut an unbroken run gives\n%.1000s%s", o.stdout, got, u.stdout, u.outputs)
	}
	return o
}

func (u unbroken) finish(t *testing.T, dir string) outcome {
	t.Helper()
	return u.check(invoke(t, u.line+" --threads 3 --out", dir), dir)
}

func TestLongJobsLoseNothing(t *testing.T) {
	for i, job := range longJobs() {
		t.Run(job.name, func(t *testing.T) {
			t.Parallel()
			common := job.common + " --no-plots "
			small, whole := common+job.small, runUnbroken(t, common+job.large)
			signal := []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGUSR1}[i%3]
			t.Run("signal and damage", func(t *testing.T) { whole.survivesSignalAndDamage(t, signal) })
			t.Run("kills", whole.survivesKills)
			t.Run("shards and growth", func(t *testing.T) { whole.growsFrom(t, small) })
		})
	}
}

func (u unbroken) survivesSignalAndDamage(t *testing.T, signal syscall.Signal) {
	dir, _ := interrupt(t, u.line, signal)
	damaged := t.TempDir()
	copyFolder(t, damaged, dir)
	if said := u.finish(t, dir).stderr; !strings.Contains(said, "resuming") {
		t.Errorf("nothing was resumed: %q", said)
	}

	// Cut the oldest file short, and alter the end of the newest.
	files := glob(damaged, "checkpoint/*")
	newest := files[len(files)-1]
	data, err := os.ReadFile(newest)
	if err == nil {
		data[len(data)-8] ^= 0x10
		err = os.WriteFile(newest, data, 0o666)
	}
	if err != nil || os.Truncate(files[0], 100) != nil {
		t.Fatalf("cannot damage %v: %v", files, err)
	}
	if said := u.finish(t, damaged).stderr; !strings.Contains(said, files[0]) || !strings.Contains(said, newest) {
		t.Errorf("the damage was not named: %q", said)
	}
}

// survivesKills sends SIGKILL at random moments, from the making of the folder
// to the last array, and starts afresh whenever the job gets through.
func (u unbroken) survivesKills(t *testing.T) {
	random := rand.New(rand.NewPCG(1, uint64(len(u.line))))
	dir, longest := t.TempDir(), u.took/2
	for killed := 0; killed < *kills; {
		p := spawn(t, nil, fmt.Sprintf("%s --checkpoint-every 1ms --threads %d --out", u.line, 1+killed%2), dir)
		x := random.Float64()
		p.endsWithin(time.Duration(x * x * float64(longest)))
		if o := p.stop(syscall.SIGKILL); o.code != -1 {
			u.check(o, dir)
			dir, longest = t.TempDir(), longest*9/10
			continue
		}
		killed++
		if results, err := os.ReadFile(filepath.Join(dir, "results.csv")); err == nil {
			if string(results) != u.stdout {
				t.Fatalf("a killed run left a results.csv that is not the result:\n%.1000s", results)
			}
			u.finish(t, dir)
			dir = t.TempDir()
		}
	}
	if said := u.finish(t, dir).stderr; strings.Contains(said, "last good state") {
		t.Errorf("a kill did damage: %s", said)
	}
}

// growsFrom merges the shards of a small job, and then grows both that result
// and the shards themselves.
func (u unbroken) growsFrom(t *testing.T, small string) {
	shards := []string{t.TempDir(), t.TempDir(), t.TempDir()}
	merge := func(line, dir string) outcome {
		for i, shard := range shards {
			invoke(t, fmt.Sprintf("%s --shard %d/%d --out", line, i, len(shards)), shard).exits(0)
		}
		o := invoke(t, "merge --no-plots --out", append([]string{dir}, shards...)...).exits(0)
		if strings.Contains(o.stderr, "merge computes") {
			t.Errorf("the shards left work: %s", o.stderr)
		}
		return o
	}
	first, second := t.TempDir(), t.TempDir()
	if got, want := merge(small, first).stdout, invoke(t, small).exits(0).stdout; got != want {
		t.Errorf("merged\n%.1000s\nbut one run gives\n%.1000s", got, want)
	}
	u.finish(t, first)
	u.check(merge(u.line, second), second)
}

// A full disk is a small tmpfs in a mount namespace of the run's own. The sizes
// make it fill at the start, in a checkpoint, and among the outputs.
func TestFullDisk(t *testing.T) {
	t.Parallel()
	const onSmallDisk = `mount -t tmpfs -o size=$1 tmpfs "$2" || exit 99
		disk=$2 copy=$3; shift 3; "$@"; code=$?; cp -R "$disk/." "$copy"; exit $code`
	whole := runUnbroken(t, "relax --k 0.03 --v 0.1,0.5 --no-plots")
	for _, size := range []string{"4k", "12k", "24k", "40k", "52k"} {
		disk, rescued := t.TempDir(), t.TempDir()
		wrapper := []string{"unshare", "--map-root-user", "--mount", "sh", "-c", onSmallDisk, "sh", size, disk, rescued}
		if err := exec.Command(wrapper[0], append(wrapper[1:], "true")...).Run(); err != nil {
			t.Skipf("cannot mount a small disk here: %v", err)
		}
		full := spawn(t, wrapper, whole.line+" --checkpoint-every 1ms --out", disk).wait().exits(1)
		if !strings.Contains(full.stderr, "no space left on device") {
			t.Errorf("%s: the cause is not named: %s", size, full.stderr)
		}
		if said := whole.finish(t, rescued).stderr; strings.Contains(said, "damaged") {
			t.Errorf("%s: the full disk did damage: %s", size, said)
		}
	}
}

func TestInterruptWithoutAFolderPrintsWhatIsFinished(t *testing.T) {
	t.Parallel()
	p := spawn(t, nil, "relax --k 0.0001 --v 0.5,2")
	// This job is slow enough to say so, by which time it handles signals.
	for p.stderr.String() == "" && !p.endsWithin(time.Millisecond) {
	}
	if got := p.stop(syscall.SIGINT).exits(130).column("status"); !slices.Equal(got, []string{"unbound"}) {
		t.Errorf("statuses %v", got)
	}
}

func TestSignalCutsAHugeTableShort(t *testing.T) {
	t.Parallel()
	const huge = "predict --x 0:9999:1 --t 3000:3999:1"
	printing := spawn(t, nil, huge)
	for printing.stdout.String() == "" && !printing.endsWithin(time.Millisecond) {
	}
	printing.stop(syscall.SIGTERM).exits(143)

	dir := t.TempDir()
	saving := spawn(t, nil, huge+" --out", dir)
	for len(glob(dir, "results.csv*")) == 0 && !saving.endsWithin(time.Millisecond) {
	}
	saving.stop(syscall.SIGTERM).exits(143)
	if left := glob(dir, "results*"); len(left) > 0 {
		t.Errorf("a stopped run left %v", left)
	}
}
