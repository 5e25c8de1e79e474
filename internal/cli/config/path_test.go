package config

import (
	"strings"
	"testing"
)

func TestPathsAreExpandedAsByAShell(t *testing.T) {
	for _, variable := range []string{"HOME", "USERPROFILE", "SCRATCH"} {
		t.Setenv(variable, "/data")
	}
	for text, want := range map[string]string{
		"~": "/data", "~/sweep": "/data/sweep", "$SCRATCH/a": "/data/a", "${SCRATCH}": "/data", `%SCRATCH%\a`: `/data\a`,
		"./~/a": "./~/a", "a~/b": "a~/b", "a/$SCRATCH": "a/$SCRATCH", "50%": "50%", `runs\test`: `runs\test`, "é k=0.1": "é k=0.1",
	} {
		if got, err := Path(text); got != want {
			t.Errorf("Path(%q) = %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestPathRefusalsNameTheCause(t *testing.T) {
	t.Setenv("SCRATCH", "")
	file, err := Parse([]byte(`out = "runs\test\new"`))
	if err != nil {
		t.Fatal(err)
	}
	for text, cause := range map[string]string{
		file.Settings[0].Text: "forward slashes", "a\x00": "control character", "sweep\r": "line ends",
		"$SCRATCH/a": "which folder $SCRATCH", "~ada/a": "which folder ~ada",
	} {
		if _, err := Path(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("Path(%q): %v; want an error that says %q", text, err, cause)
		}
	}
}
