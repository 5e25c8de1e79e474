package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// logOf runs a job of one unit a second, of which half was recalled from a checkpoint.
func logOf(t *testing.T, seconds int, quiet bool) []string {
	var log strings.Builder
	synctest.Test(t, func(*testing.T) {
		c := newConsole(&log, quiet)
		for second := range seconds {
			c.progress(float64(seconds+second), float64(2*seconds))
			time.Sleep(time.Second)
		}
	})
	return strings.FieldsFunc(log.String(), func(r rune) bool { return r == '\n' })
}

func TestALogGetsALineOfProgressNowAndThen(t *testing.T) {
	lines := logOf(t, 3600, false)
	if len(lines) != 10 || lines[0] != "progress: 50.1% after 10s, about 59m51s left" || lines[9] != "progress: 92.1% after 50m30s, about 9m31s left" {
		t.Errorf("an hour's log:\n%s", strings.Join(lines, "\n"))
	}
	if short, quiet := logOf(t, 9, false), logOf(t, 100, true); len(short)+len(quiet) > 0 {
		t.Errorf("a short run said %q, and a quiet one %q", short, quiet)
	}
}
