//go:build unix

package main

import (
	"flag"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"membrane/internal/run/checkpoint"
)

var recordFixtures = flag.Bool("record-fixtures", false, "write the folders that testdata/format1 lacks")

// The fixtures are runs stopped midway. If one no longer gives what a fresh run
// does, users' folders would not either: the change needs a new format version.
func TestFormat1FoldersCanBeContinued(t *testing.T) {
	for _, line := range []string{
		"relax --k 0.1,0.03 --v 0.3",
		"front --k 0.1,0.08",
		"saddle --k 0.05 --x 4 --t 20 --refine 2",
		"strings --k 0.1 --sites 8 --t 1,1000 --replicas 8192",
		"butterfly --k 1 --error 0.004 --sampler brickwork",
	} {
		name := strings.Fields(line)[0]
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			fixture, old, fresh := filepath.Join("testdata", "format1", name), t.TempDir(), t.TempDir()
			if *recordFixtures && len(glob(fixture, "run.json")) == 0 {
				dir, _ := interrupt(t, line, syscall.SIGTERM)
				copyFolder(t, fixture, dir)
			}
			copyFolder(t, old, fixture)
			want := invoke(t, line+" --no-plots --out", fresh).exits(0).stdout
			got := invoke(t, name+" --no-plots --out", old, "--config", filepath.Join(fixture, "run.json"))
			unbroken{stdout: want, outputs: outputs(t, fresh)}.check(got, old)
			if !strings.Contains(got.stderr, "resuming") || strings.Contains(got.stderr, "last good state") {
				t.Errorf("the checkpoint was not read: %s", got.stderr)
			}
			if got, want := recordKeys(t, old), recordKeys(t, fresh); !slices.Equal(got, want) {
				t.Errorf("records %q are no longer looked for: a fresh run has %q", got, want)
			}
		})
	}
}

func recordKeys(t *testing.T, dir string) []string {
	contents, err := checkpoint.Load(filepath.Join(dir, "checkpoint"))
	if err != nil {
		t.Fatal(err)
	}
	return slices.Sorted(maps.Keys(checkpoint.Union([]*checkpoint.Contents{contents})))
}
