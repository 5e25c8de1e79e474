// Package gpu is the CUDA backend. It is built under the tag cuda, by `make
// cuda`; without the tag there is no cgo, and Open says how to get it.
package gpu

import (
	"errors"
	"fmt"
	"strings"
)

// ErrRefused matches an error by which the GPUs turn work down and nothing has
// faulted: one from Open, a full memory, or a member beyond a kernel's limits.
// The CPU can do that work in their place.
var ErrRefused = errors.New("the GPU refuses the work")

// refusal is an error that also matches ErrRefused.
type refusal struct{ error }

func (r refusal) Unwrap() []error { return []error{r.error, ErrRefused} }

// Options choose the devices.
type Options struct {
	// Devices are indices as List gives them. With none, all that work are used.
	Devices []int
	// Note, if set, is told of devices that are left out because they do not work, and of the emulator.
	Note func(string)
}

// Device describes a GPU.
type Device struct {
	Index                 int // among those that CUDA_VISIBLE_DEVICES leaves
	Name                  string
	Major, Minor          int   // compute capability
	Memory                int64 // bytes
	Multiprocessors       int
	ClockKHz              int
	FP64Ratio             int    // how many times faster FP32 is than FP64
	Watchdog              bool   // long launches are killed, as on a GPU that drives a display
	Driver                string // the newest CUDA version that the driver supports
	Exclusive, Prohibited bool   // its compute mode admits one process at a time, or none
}

// Emulated reports whether the device is the test emulator, whose speed means nothing.
func (d Device) Emulated() bool { return strings.Contains(d.Name, "emulator") }

func (d Device) String() string { return fmt.Sprintf("GPU %d (%s)", d.Index, d.Name) }
