//go:build cuda

package gpu

import (
	"bytes"
	"fmt"
	"io/fs"
	"math"
	"reflect"
	"regexp"
	"runtime"
	"time"
	"unsafe"

	"gorgonia.org/cu"
)

// kernel names an entry point of kernels/FILE.cu.
type kernel struct{ file, name string }

// module is a PTX file that the driver has compiled for a device.
type module struct {
	cu.Module
	ptx string
}

// entry is a compiled kernel with the PTX types of its parameters, such as "u32".
type entry struct {
	function   cu.Function
	parameters []string
}

// grid is the shape of a launch.
type grid struct {
	blocks, threads int
	shared          int // bytes for a block, beside the kernel's own
}

const (
	warpSize = 32
	// sharedLimit is the shared memory that a block may have on every GPU.
	sharedLimit = 48 << 10
)

// launchTime is the most that a launch is planned for: a hundredth of the 2 s after which a GPU
// that drives a display kills it, and a thousand times the cost of starting it. Tests shorten it.
var launchTime = 20 * time.Millisecond

// launchCycles is launchTime on the device's clock.
func (d Device) launchCycles() float64 { return launchTime.Seconds() * d.hertz() }

// wholeWarps rounds a number of threads up.
func wholeWarps(threads int) int { return warpSize * blocksFor(threads, warpSize) }

// launch queues a kernel and returns at once; a fault in it is reported by a
// later call, such as wait or download. An argument is a buffer, an integer, a
// bool or a float64.
func (d *device) launch(k kernel, g grid, arguments ...any) error {
	return d.do("launching "+k.name, func() error {
		e, err := d.entry(k)
		if err != nil {
			return err
		}
		if g.blocks > math.MaxInt32 {
			return fmt.Errorf("%d blocks exceed a grid", g.blocks)
		}
		pointers, err := e.encode(arguments)
		if err != nil {
			return err
		}
		return e.function.Launch(g.blocks, 1, 1, g.threads, 1, 1, g.shared, cu.Stream{}, pointers)
	})
}

// inParts calls launch for the items from…to−1, so many at a time, until count are done.
func inParts(count, atOnce int, launch func(from, to int) error) error {
	for from := 0; from < count; from += atOnce {
		if err := launch(from, min(count, from+atOnce)); err != nil {
			return err
		}
	}
	return nil
}

// blocksFor is the number of blocks of a size that cover n items.
func blocksFor(n, size int) int { return (n + size - 1) / size }

// prepare compiles a kernel ahead of its first launch.
func (d *device) prepare(k kernel) error {
	return d.do("compiling "+k.name, func() error {
		_, err := d.entry(k)
		return err
	})
}

func (d *device) entry(k kernel) (entry, error) {
	if e, ok := d.entries[k]; ok {
		return e, nil
	}
	m, err := d.module(k.file)
	if err != nil {
		return entry{}, err
	}
	function, err := m.Function(k.name)
	if err != nil {
		return entry{}, err
	}
	d.entries[k] = entry{function, parameterTypes(m.ptx, k.name)}
	return d.entries[k], nil
}

func (d *device) module(file string) (module, error) {
	if m, ok := d.modules[file]; ok {
		return m, nil
	}
	ptx, err := fs.ReadFile(d.sources, file+".ptx")
	if err != nil {
		return module{}, err
	}
	// cu hides the log's address in an integer, so the log must neither move nor be collected.
	log := make([]byte, 4096)
	var pin runtime.Pinner
	pin.Pin(&log[0])
	defer pin.Unpin()
	compiled, err := cu.LoadDataEx(string(ptx), &cu.JITErrorLogBuffer{Buffer: log})
	if err != nil {
		if text, _, _ := bytes.Cut(log, []byte{0}); len(text) > 0 {
			return module{}, fmt.Errorf("%w; the compiler says: %s", explained(err), bytes.TrimSpace(text))
		}
		return module{}, err
	}
	d.modules[file] = module{compiled, string(ptx)}
	return d.modules[file], nil
}

func parameterTypes(ptx, name string) (types []string) {
	header := regexp.MustCompile(`\.entry ` + regexp.QuoteMeta(name) + `\([^)]*`).FindString(ptx)
	for _, match := range regexp.MustCompile(`\.param \.(\w+)`).FindAllStringSubmatch(header, -1) {
		types = append(types, match[1])
	}
	return types
}

// encode checks the arguments against the kernel's parameters, which the driver
// cannot do, and gives each the 8 bytes that cu copies.
func (e entry) encode(arguments []any) ([]unsafe.Pointer, error) {
	if len(arguments) != len(e.parameters) {
		return nil, fmt.Errorf("%d arguments for %d parameters", len(arguments), len(e.parameters))
	}
	pointers := make([]unsafe.Pointer, len(arguments))
	for i, argument := range arguments {
		word, fits := encodeArgument(argument, e.parameters[i])
		if !fits {
			return nil, fmt.Errorf("argument %d, the %T %[2]v, does not fit a parameter of type %s", i, argument, e.parameters[i])
		}
		pointers[i] = unsafe.Pointer(&word)
	}
	return pointers, nil
}

func encodeArgument(argument any, parameter string) (word uint64, fits bool) {
	switch a := argument.(type) {
	case interface{ address() uint64 }:
		return a.address(), parameter == "u64"
	case float64:
		return math.Float64bits(a), parameter == "f64"
	case bool:
		if a {
			word = 1
		}
		return word, parameter == "u8" || parameter == "u32"
	}
	switch a := reflect.ValueOf(argument); {
	case a.CanInt():
		return uint64(a.Int()), parameter == "u64" || parameter == "u32" && a.Int() == int64(int32(a.Int()))
	case a.CanUint():
		return a.Uint(), parameter == "u64" || parameter == "u32" && a.Uint() <= math.MaxUint32
	}
	return 0, false
}
