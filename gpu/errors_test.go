//go:build cuda

package gpu

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

// statusNamed reads a status from the cuda.h that the build uses.
func statusNamed(t *testing.T, name string) string {
	t.Helper()
	path := os.Getenv("CUDA_HEADER")
	if path == "" {
		t.Skip("this test needs CUDA_HEADER, which `make cuda-env` sets")
	}
	header, err := os.ReadFile(path)
	must(t, err)
	match := regexp.MustCompile(`CUDA_ERROR_` + name + ` *= (\d+)`).FindSubmatch(header)
	if match == nil {
		t.Fatalf("cuda.h has no status %s", name)
	}
	return string(match[1])
}

func TestMessagesNameTheCauseAndWhoCanMendIt(t *testing.T) {
	const start, launch, exclusive, prohibited = "cuDevicePrimaryCtxRetain", "cuLaunchKernel", 3, 2
	for _, c := range []struct {
		call, status string
		mode         int
		cause        string
		ours         bool
	}{
		{launch, "LAUNCH_FAILED", 0, "a kernel faulted", true},
		{launch, "ILLEGAL_ADDRESS", 0, "a kernel faulted", true},
		{launch, "UNKNOWN", exclusive, "the GPU was lost", false},
		{launch, "MPS_CLIENT_TERMINATED", 0, "(MPS) has ended", false},
		{"cuInit", "MPS_CONNECTION_FAILED", 0, "(MPS) does not answer", false},
		{start, "MPS_RPC_FAILURE", 0, "(MPS) does not answer", false},
		{start, "MPS_SERVER_NOT_READY", exclusive, "(MPS) does not answer", false},
		{start, "MPS_MAX_CLIENTS_REACHED", 0, "(MPS) has no room", false},
		{start, "MPS_MAX_CONNECTIONS_REACHED", 0, "(MPS) has no room", false},
		{start, "UNKNOWN", prohibited, "compute mode is prohibited", false},
		{start, "DEVICE_UNAVAILABLE", prohibited, "compute mode is prohibited", false},
		{start, "UNKNOWN", 0, "the GPU was lost", false},
		{start, "INVALID_DEVICE", exclusive, "compute mode is exclusive", false},
		{start, "DEVICE_UNAVAILABLE", exclusive, "compute mode is exclusive", false},
		{start, "INVALID_DEVICE", 0, "no such GPU", false},
	} {
		t.Run(fmt.Sprint(c.status, " in mode ", c.mode), func(t *testing.T) {
			status := statusNamed(t, c.status)
			emulate(t, map[string]any{"FAIL": c.call + ":1:" + status, "COMPUTE_MODE": c.mode})
			b, err := Open(Options{})
			if err == nil {
				batch, orders := fill(t, b, 1, 5)
				err = batch.Advance(orders, []float64{0})
				must(t, errors.Join(batch.Close(), b.Close()))
			}
			text := fmt.Sprint(err)
			if !strings.Contains(text, c.cause) || !strings.Contains(text, "CUDA error "+status) || strings.Contains(text, "report") != c.ours {
				t.Errorf("the message is: %s", text)
			}
			if refused := errors.Is(err, ErrRefused); refused != (c.call != launch) {
				t.Errorf("refused is %v for: %s", refused, text)
			}
		})
	}
}
