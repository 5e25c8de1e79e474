package main

import (
	"os"
	"runtime/debug"
	"strings"
	"testing"
)

// under is a wrapper that sets a ulimit.
func under(limit string) []string {
	return []string{"sh", "-c", "ulimit " + limit + ` && exec "$@"`, "sh"}
}

func TestJobFitsAUlimitOrIsRefused(t *testing.T) {
	if hasRaceDetector() {
		t.Skip("the race detector maps terabytes")
	}
	for _, limit := range []string{"-v 2000000", "-d 600000"} {
		spawn(t, under(limit), "relax --k 0.1 --v 0").wait().exits(0)
		for _, line := range []string{
			"relax --k 1e-6 --v 0 --method newton",
			"relax --k 0.01:0.1:0.001 --v 1:10:0.001",
			"strings --sites 200000 --t 0:20:1 --replicas 1",
		} {
			spawn(t, under(limit), line).wait().refuses("available within ulimit")
		}
	}
}

func TestMergeRefusesShardsThatWouldNotFit(t *testing.T) {
	shard := t.TempDir()
	invoke(t, "tension --v 0.5 --shard 0/2 --out", shard).exits(0)
	if err := os.Truncate(glob(shard, "checkpoint/*")[0], 1<<43); err != nil {
		t.Skip("no sparse files: ", err)
	}
	invoke(t, "merge", shard).refuses("TB of memory")
}

func hasRaceDetector() bool {
	build, _ := debug.ReadBuildInfo()
	return strings.Contains(build.String(), "-race=true")
}
