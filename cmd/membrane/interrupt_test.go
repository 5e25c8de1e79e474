//go:build unix

package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"

	"membrane/internal/report"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// signalMidway in the environment holds the number of a signal that the program
// sends itself. One from outside could come too late on a busy machine.
const signalMidway = "MEMBRANE_TEST_SIGNAL"

// interrupt runs a job in a new folder, where it gets a signal midway.
func interrupt(t *testing.T, line string, signal syscall.Signal) (dir string, stopped outcome) {
	t.Helper()
	dir = t.TempDir()
	p := spawn(t, []string{"env", fmt.Sprintf("%s=%d", signalMidway, signal)}, line+" --threads 1 --out", dir)
	return dir, p.wait().exits(128 + int(signal))
}

// signallingLedger wants a checkpoint at every pause, and raises the signal after
// the first that holds some work.
type signallingLedger struct {
	work.Ledger
	raise func() error
}

func (signallingLedger) Due() bool { return true }

func (l signallingLedger) Flush() error {
	if err := l.Ledger.Flush(); err != nil || len(l.Keys()) == 0 {
		return err
	}
	return l.raise()
}

func runUntilSignal(signal syscall.Signal) int {
	p := program(os.Stdout, os.Stderr)
	for i, job := range p.Jobs {
		p.Jobs[i].Prepare = func(v param.Values, arrays bool) (run.Plan, error) {
			plan, err := job.Prepare(v, arrays)
			solve := plan.Solve
			plan.Solve = func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
				env.Ledger = signallingLedger{env.Ledger, func() error {
					if ctx.Err() != nil {
						return nil
					}
					err := syscall.Kill(os.Getpid(), signal)
					<-ctx.Done()
					return err
				}}
				return solve(ctx, backend, env)
			}
			return plan, err
		}
	}
	return p.Main(context.Background(), os.Args)
}

func TestAStoppedHugeTableIsLeftInTheCheckpoint(t *testing.T) {
	dir, stopped := interrupt(t, "strings --k 0.1 --sites 60000 --t 0,0.25,0.5,1e6 --replicas 1 --sampler brickwork", syscall.SIGTERM)
	if stopped.stdout != "" || len(glob(dir, "*.csv")) > 0 || !strings.Contains(stopped.stderr, "left in the checkpoint") {
		t.Errorf("%d bytes printed, tables %q, stderr %q", len(stopped.stdout), glob(dir, "*.csv"), stopped.stderr)
	}
}
