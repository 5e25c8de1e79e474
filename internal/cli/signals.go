package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// grace is the time that a run has to write its checkpoint before a second
// Ctrl-C kills it.
const grace = 2 * time.Second

// interruption is the cause of a context that a signal ended.
type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string {
	return fmt.Sprintf("stopped by signal %d (%v)", i.signal, i.signal)
}

// untilSignal returns a context that ends at the first stop signal. Repeats are
// ignored, since schedulers and shells often send several.
func untilSignal(parent context.Context) (ctx context.Context, release func()) {
	ctx, cancel := context.WithCancelCause(parent)
	keyboard, others := make(chan os.Signal, 1), make(chan os.Signal, 1)
	signal.Notify(keyboard, syscall.SIGINT)
	signal.Notify(others, otherStopSignals()...)
	if servesProgram() {
		signal.Ignore(syscall.SIGPIPE) // if the caller dies, the checkpoint is still written
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			cancel(interruption{syscall.SIGINT})
		}()
	}
	go func() {
		var s os.Signal
		select {
		case s = <-keyboard:
		case s = <-others:
		case <-ctx.Done():
			return
		}
		cancel(interruption{s.(syscall.Signal)})
		time.AfterFunc(grace, func() { signal.Stop(keyboard) })
	}()
	return ctx, func() {
		signal.Stop(keyboard)
		signal.Stop(others)
		cancel(nil)
	}
}
