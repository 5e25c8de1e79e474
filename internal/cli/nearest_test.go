package cli

import (
	"strings"
	"testing"
)

func TestOnlyWhatIsNearIsSuggested(t *testing.T) {
	known := strings.Fields("k t x dt tol delta0 delta-i seed sites start shard max-steps half-width threads out checkpoint-every replicas")
	for word, want := range map[string]string{
		"K": "k", "thraeds": "threads", "thread": "threads", "sead": "seed", "max_steps": "max-steps", "steps": "max-steps",
		"tolerance": "tol", "output": "out", "deltai": "delta-i", "checkpoint": "checkpoint-every", "rep": "replicas",
		"v": "", "error": "", "cut": "", "method": "", "depth": "", "sampler": "", "gap": "", "": "",
	} {
		if got := nearest(word, known); got != want {
			t.Errorf("nearest(%q) = %q, want %q", word, got, want)
		}
	}

	y := newToy(t)
	y.write("job.toml", "k = 1")
	for _, line := range []string{"sum --k 1", "plot", "sum --config job.toml"} {
		y.refuses(line, "unknown")
		y.equal(line+" suggests something", strings.Contains(y.stderr, "nearest"), false)
	}
	y.refuses("mrege", `the nearest is "merge"`)
}
