package run

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestAFailureDuringAStopIsNotLost(t *testing.T) {
	signal, read := errors.New("stopped by a signal"), errors.New("cannot read the device")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(signal)
	stop := ctx.Err()
	for _, err := range []error{
		errors.Join(read, stop),
		errors.Join(errors.Join(read, stop), nil),
		errors.Join(stop, errors.Join(stop, errors.Join(read, stop))),
		fmt.Errorf("K = 1: %w", errors.Join(read, stop)),
		fmt.Errorf("%w, then %w", read, stop),
	} {
		if got := nameCause(ctx, err); !errors.Is(got, read) || !errors.Is(got, signal) || !strings.Contains(got.Error(), read.Error()) {
			t.Errorf("%q became %q", err, got)
		}
	}
	if got := nameCause(ctx, fmt.Errorf("K = 1: %w", errors.Join(stop, stop))); got.Error() != signal.Error() || !errors.Is(got, context.Canceled) {
		t.Errorf("a plain stop became %q", got)
	}
}
