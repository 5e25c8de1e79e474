package run

import (
	"context"
	"errors"
	"io"
)

// stopped reads as the cause of a context's end, such as a signal, and matches
// the context's own error too.
type stopped struct{ cause, err error }

func (s stopped) Error() string   { return s.cause.Error() }
func (s stopped) Unwrap() []error { return []error{s.cause, s.err} }

func stopOf(ctx context.Context) error {
	if cause := context.Cause(ctx); cause != ctx.Err() {
		return stopped{cause, ctx.Err()}
	}
	return ctx.Err()
}

// nameCause replaces "context canceled" by its cause, and keeps every other error.
func nameCause(ctx context.Context, err error) error {
	if ctx.Err() == nil || !errors.Is(err, ctx.Err()) {
		return err
	}
	if failures := without(err, ctx.Err()); failures != nil {
		return errors.Join(failures, stopOf(ctx))
	}
	return stopOf(ctx)
}

// without is what is left of a tree of errors once the leaves that are stop are gone.
func without(err, stop error) error {
	if !errors.Is(err, stop) {
		return err
	}
	switch tree := err.(type) {
	case interface{ Unwrap() []error }:
		var rest []error
		for _, branch := range tree.Unwrap() {
			rest = append(rest, without(branch, stop))
		}
		return errors.Join(rest...)
	case interface{ Unwrap() error }:
		if without(tree.Unwrap(), stop) != nil {
			return err // whole, since its own words belong to the failure
		}
	}
	return nil
}

// Stoppable gives a writer that fails some megabytes after ctx has ended, so that
// a signal cuts a huge table short and still lets a small one out.
func Stoppable(ctx context.Context, w io.Writer) io.Writer { return &stoppable{ctx: ctx, w: w} }

type stoppable struct {
	ctx  context.Context
	w    io.Writer
	late int // bytes written since ctx ended
}

func (s *stoppable) Write(data []byte) (int, error) {
	const allowance = 2 << 20
	if s.ctx.Err() != nil {
		if s.late += len(data); s.late > allowance {
			return 0, stopOf(s.ctx)
		}
	}
	return s.w.Write(data)
}
