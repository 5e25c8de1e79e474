//go:build !cuda

package main

import (
	"slices"
	"strings"
	"testing"

	"membrane/internal/backends/conformance"
)

// This is where the assembly meets the conformance suite.
func TestSelftestPassesEveryKernel(t *testing.T) {
	report := invoke(t, "selftest --threads 3").exits(0)
	kernels, statuses := report.column("kernel"), report.column("status")
	for _, c := range conformance.Cases() {
		if row := slices.Index(kernels, c.Kernel); row < 0 || statuses[row] != "passed" {
			t.Fatalf("no pass for %s:\n%s", c.Kernel, report.stdout)
		}
	}
}

func TestWithoutTheTagTheCPUIsTakenInSilence(t *testing.T) {
	if run := invoke(t, "relax --k 0.1 --v 0").exits(0); run.stderr != "" {
		t.Errorf("stderr has %q", run.stderr)
	}
	if listed := invoke(t, "devices").exits(0).column("backend"); !slices.Equal(listed, []string{"cpu"}) {
		t.Errorf("devices lists %v", listed)
	}
}

func TestAskingForAGPUSaysHowToGetOne(t *testing.T) {
	for _, line := range []string{"relax --backend cuda", "relax --devices 0", "devices --backend cuda", "selftest --backend cuda"} {
		if run := invoke(t, line).exits(1); run.stdout != "" || !strings.Contains(run.stderr, "make cuda") {
			t.Errorf("%s: stdout %q, stderr %q", line, run.stdout, run.stderr)
		}
	}
}

func TestBadDeviceLists(t *testing.T) {
	for _, name := range []string{"relax", "selftest"} {
		invoke(t, name+" --devices -1").refuses("counted from 0")
		invoke(t, name+" --devices first").refuses("--devices")
		invoke(t, name+" --devices 1,1").refuses("twice")
		invoke(t, name+" --devices 0 --backend cpu").refuses("cannot go with")
	}
}
