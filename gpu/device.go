//go:build cuda

package gpu

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"sync/atomic"

	"gorgonia.org/cu"
)

var errClosed = errors.New("the CUDA backend is closed")

// device is an open GPU. A CUDA context belongs to an OS thread, so one locked
// goroutine makes all the driver calls, and any goroutine may use the methods.
// The GPU carries out copies and launches in the order of the calls.
type device struct {
	Device
	sources fs.FS // the PTX files
	calls   chan func()
	closed  chan struct{}
	lost    atomic.Bool // a call has reported a fatal error

	// Only the device's own goroutine uses these.
	handle  cu.Device
	modules map[string]module
	entries map[kernel]entry
}

func openDevice(description Device, sources fs.FS) (*device, error) {
	d := &device{
		Device:  description,
		sources: sources,
		calls:   make(chan func()),
		closed:  make(chan struct{}),
		modules: map[string]module{},
		entries: map[kernel]entry{},
	}
	started := make(chan error)
	go d.serve(started)
	if err := <-started; err != nil {
		return nil, d.failure("starting", d.startError(explained(err)))
	}
	return d, nil
}

// serve never unlocks its thread, so the thread and its binding end with it.
func (d *device) serve(started chan<- error) {
	runtime.LockOSThread()
	err := d.bindThread()
	started <- err
	for err == nil && !d.isClosed() {
		(<-d.calls)()
	}
}

func (d *device) bindThread() (err error) {
	if d.handle, err = cu.GetDevice(d.Index); err != nil {
		return err
	}
	context, err := d.handle.RetainPrimaryCtx()
	if err != nil {
		return err
	}
	if err := cu.SetCurrentContext(context); err != nil {
		return cmp.Or(err, d.handle.ReleasePrimaryCtx())
	}
	return nil
}

func (d *device) isClosed() bool {
	select {
	case <-d.closed:
		return true
	default:
		return false
	}
}

// do runs driver calls on the device's thread. The action names them in an error.
func (d *device) do(action string, calls func() error) error {
	result := make(chan error, 1)
	select {
	case d.calls <- func() { result <- calls() }:
		err := explained(<-result)
		if status := driverError(0); errors.As(err, &status) && status.fatal() {
			d.lost.Store(true)
		}
		return d.failure(action, err)
	case <-d.closed:
		return errClosed
	}
}

// release is do for calls that give something back. Once the device is known to
// be lost they all fail, and that is no news.
func (d *device) release(action string, calls func() error) error {
	known := d.lost.Load()
	if err := d.do(action, calls); !known {
		return err
	}
	return nil
}

func (d *device) failure(action string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%v, %s: %w", d.Device, action, explained(err))
}

// wait returns when all launches have ended, with the error of any that failed.
func (d *device) wait() error { return d.do("running a kernel", cu.Synchronize) }

// close releases the device. Closing it again does nothing.
func (d *device) close() error {
	err := d.release("closing", func() error {
		defer close(d.closed)
		var first error
		for _, m := range d.modules {
			first = cmp.Or(first, m.Unload())
		}
		return cmp.Or(first, d.handle.ReleasePrimaryCtx())
	})
	if errors.Is(err, errClosed) {
		return nil
	}
	return err
}
