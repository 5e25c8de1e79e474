package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"membrane/internal/run/checkpoint"
)

func TestMergeIntoAFolderThatWasSplitAnotherWay(t *testing.T) {
	t.Parallel()
	for _, job := range []string{"strings --t 1", "purity --x 0 --t 1"} {
		merged := t.TempDir()
		for i, count := range []int{4, 2, 3, 1} {
			line, shards := fmt.Sprintf("%s --no-plots --replicas %d", job, 5000*(i+1)), t.TempDir()
			for shard := range count {
				invoke(t, fmt.Sprintf("%s --shard %d/%d --out", line, shard, count), filepath.Join(shards, fmt.Sprint(shard))).exits(0)
			}
			got := invoke(t, "merge --no-plots --out", merged, filepath.Join(shards, "*")).exits(0)
			if want := invoke(t, line).exits(0).stdout; got.stdout != want || strings.Contains(got.stderr, "merge computes") {
				t.Errorf("%s in %d shards: %s%s\nbut one run gives\n%s", line, count, got.stderr, got.stdout, want)
			}
			// A job that grows from here must find the last split alone.
			saved, err := checkpoint.Load(filepath.Join(merged, "checkpoint"))
			if err != nil || !saved.Complete() {
				t.Fatalf("the merged checkpoint is not complete: %v", err)
			}
			for key := range checkpoint.Union([]*checkpoint.Contents{saved}) {
				if !strings.HasSuffix(key, fmt.Sprint("mod ", count)) {
					t.Errorf("%s in %d shards left the record %q", line, count, key)
				}
			}
		}
	}
}
