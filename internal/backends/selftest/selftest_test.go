package selftest

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"membrane/internal/backends/conformance"
	"membrane/internal/run/work"
	"membrane/kernels"
)

func TestOneWrongBitFailsItsKernelAlone(t *testing.T) {
	cases := []conformance.Case{
		{Kernel: "sound", Name: "constant", Run: func(kernels.Backend) (any, error) { return 1.0, nil }},
		{Kernel: "flawed", Name: "by threads", Run: func(b kernels.Backend) (any, error) {
			if strings.Contains(b.Info().Detail, "1 thread") {
				return []float64{1, 1}, nil
			}
			return []float64{1, math.Nextafter(1, 2)}, nil
		}},
	}
	result, err := run(t.Context(), Choice{Backend: "cpu"}, cases, work.Env{Threads: 2})
	if !errors.Is(err, ErrFailed) {
		t.Errorf("error %v, want ErrFailed", err)
	}
	rows := slices.Collect(result.Rows)
	if sound := rows[1]; sound[2] != "sound" || sound[3] != "passed" {
		t.Errorf("row %v, want a pass", sound)
	}
	const detail = `1 of 1 cases, first "by threads": result[1] is 1.0000000000000002, not 1`
	if flawed := rows[2]; flawed[3] != "failed" || flawed[4] != detail {
		t.Errorf("row %v, want a failure that says %s", flawed, detail)
	}
}

func TestInterruptionIsNoPass(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := Run(ctx, Choice{Backend: "cpu"}, work.Env{})
	if rows := slices.Collect(result.Rows); !errors.Is(err, context.Canceled) || len(rows) != 1 {
		t.Errorf("error %v and rows %v, want the cancellation and the build alone", err, rows)
	}
}
