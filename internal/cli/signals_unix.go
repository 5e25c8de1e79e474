//go:build unix

package cli

import (
	"os"
	"os/signal"
	"syscall"
)

func otherStopSignals() []os.Signal {
	signals := []os.Signal{syscall.SIGTERM, syscall.SIGUSR1}
	if !signal.Ignored(syscall.SIGHUP) { // respect nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}
