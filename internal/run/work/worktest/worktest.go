// Package worktest stops and resumes solvers, for their tests.
package worktest

import (
	"context"
	"errors"
	"testing"

	"membrane/internal/run/work"
)

// stopper is a ledger that is always due, and ends a run at one of its flushes.
type stopper struct {
	work.MemoryLedger
	flushesLeft int
}

var errStopped = errors.New("stopped by the test")

func (s *stopper) Due() bool { return true }

func (s *stopper) Flush() error {
	if s.flushesLeft--; s.flushesLeft == 0 {
		return errStopped
	}
	return nil
}

// Broken runs a solver again and again on one ledger, stopping it after every few
// slices, until it ends. The solver is told the number of stops so far.
func Broken[R any](t *testing.T, slices int, solve func(ctx context.Context, env work.Env, stops int) (R, error)) R {
	t.Helper()
	ledger := new(stopper)
	for stops := 0; ; stops++ {
		ledger.flushesLeft = slices + 1
		result, err := solve(t.Context(), work.Env{Ledger: ledger}, stops)
		switch {
		case errors.Is(err, errStopped):
		case err != nil:
			t.Fatal(err)
		case stops < 2:
			t.Fatalf("the run was stopped only %d times", stops)
		default:
			return result
		}
	}
}
