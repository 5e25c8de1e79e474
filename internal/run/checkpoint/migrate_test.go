package checkpoint

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"membrane/internal/run/work"
)

func TestVersion1KeysGainTheirK(t *testing.T) {
	for job, want := range map[string]string{
		`{"command":"saddle","parameters":{"k":0.00001}}`: "k=1e-05 unit",
		`{"command":"strings","parameters":{"k":0}}`:      "k=0 unit",
		`{"command":"purity","parameters":{"k":2.5}}`:     "k=2.5 unit",
		`{"command":"front","parameters":{"k":[0.1]}}`:    "unit",
		`{"command":"tension","parameters":{}}`:           "unit",
	} {
		var file bytes.Buffer
		must(t, encode(&file, header{Job: json.RawMessage(job), Total: 1}, map[string]work.Record{"unit": atStep(1, false)}))
		file.Bytes()[len(magic)] = 1
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, "0000000001-state.ckpt"), file.Bytes(), 0o600))

		l := open(t, dir, job)
		if !holds(l, want, atStep(1, false)) {
			t.Errorf("%s: keys %q", job, l.Keys())
		}
		// The old file stays beside the new one, as its fallback.
		l.Put(want, atStep(2, false))
		must(t, l.Flush())
		if l = open(t, dir, job); !holds(l, want, atStep(2, false)) || !slices.Equal(l.Keys(), []string{want}) {
			t.Errorf("%s: after a checkpoint, keys %q", job, l.Keys())
		}
	}
}
