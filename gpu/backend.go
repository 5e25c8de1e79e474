//go:build cuda

package gpu

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"membrane/kernels"
)

// Built reports whether this binary has the CUDA backend.
const Built = true

// oldestMajor is the compute capability that the PTX is made for.
const oldestMajor = 6

// backend runs kernels on one or more devices.
type backend struct {
	devices []*device
}

// Open starts the devices and has the driver compile a kernel for each, so that
// one that cannot work is found before any job starts.
func Open(options Options) (kernels.Backend, error) {
	chosen, err := List(options.Devices...)
	if err != nil {
		return nil, refusal{err}
	}
	// A context takes a good part of a second to start, so all start at once.
	devices, failures := make([]*device, len(chosen)), make([]error, len(chosen))
	var starting sync.WaitGroup
	for i, description := range chosen {
		starting.Go(func() { devices[i], failures[i] = openWorking(description) })
	}
	starting.Wait()
	b := &backend{slices.DeleteFunc(devices, func(d *device) bool { return d == nil })}
	failures = slices.DeleteFunc(failures, func(err error) bool { return err == nil })
	if len(failures) > 0 && (len(b.devices) == 0 || len(options.Devices) > 0) {
		return nil, refusal{cmp.Or(failures[0], b.Close())}
	}
	if options.Note != nil {
		for _, err := range failures {
			options.Note(fmt.Sprint("leaving out ", err))
		}
		if b.Info().Emulated {
			options.Note(fmt.Sprint(b.devices[0].Device, " is not a real GPU: it is for tests, and far slower than the CPU"))
		}
	}
	return b, nil
}

func openWorking(description Device) (*device, error) {
	if description.Major < oldestMajor {
		return nil, fmt.Errorf("%v has compute capability %d.%d, and the kernels need %d.0 (Pascal) or later; use --backend cpu",
			description, description.Major, description.Minor, oldestMajor)
	}
	d, err := openDevice(description, kernels.PTX)
	if err != nil {
		return nil, err
	}
	if err := d.prepare(thetaAdvance); err != nil {
		return nil, cmp.Or(err, d.close())
	}
	return d, nil
}

func (b *backend) Info() kernels.Info {
	info := kernels.Info{Name: "cuda"}
	var names []string
	for _, d := range b.devices {
		names = append(names, d.String())
		info.Emulated = info.Emulated || d.Emulated()
	}
	info.Detail = strings.Join(names, ", ")
	return info
}

func (b *backend) Close() error {
	return b.onEach(func(_ int, d *device) error { return d.close() })
}

// onEach calls f for all devices at once, and returns the first device's error among those that fail.
func (b *backend) onEach(f func(i int, d *device) error) error {
	errs := make([]error, len(b.devices))
	var running sync.WaitGroup
	for i, d := range b.devices {
		running.Go(func() { errs[i] = f(i, d) })
	}
	running.Wait()
	return cmp.Or(errs...)
}
