//go:build cuda

package gpu

import (
	"cmp"
	"fmt"
	"math"
	"unsafe"

	"gorgonia.org/cu"
)

// arena owns buffers on one device that are freed together. One goroutine at a
// time may use it.
type arena struct {
	device *device
	owned  []cu.DevicePtr
}

func (d *device) newArena() *arena { return &arena{device: d} }

// free releases the arena's buffers, after which it can be filled again.
func (a *arena) free() error {
	owned := a.owned
	a.owned = nil
	if len(owned) == 0 {
		return nil
	}
	return a.device.release("freeing memory", func() (first error) {
		for _, address := range owned {
			first = cmp.Or(first, cu.MemFree(address))
		}
		return first
	})
}

// freeInto is free for a defer statement: it sets *err unless that is set already.
func (a *arena) freeInto(err *error) { *err = cmp.Or(*err, a.free()) }

// freeMemory is the number of bytes that the driver could still give out.
func (d *device) freeMemory() (bytes int64, err error) {
	err = d.do("asking for free memory", func() (err error) {
		bytes, _, err = cu.MemInfo()
		return err
	})
	return bytes, err
}

// buffer is an array in device memory. T must hold no Go pointer, and have the
// layout that the kernel expects.
type buffer[T any] struct {
	device *device
	start  cu.DevicePtr
	len    int
}

// alloc returns n unwritten elements. If they do not fit, its error matches kernels.ErrFull.
func alloc[T any](a *arena, n int) (buffer[T], error) {
	b := buffer[T]{device: a.device, len: n}
	if n == 0 {
		return b, nil // the driver refuses an empty allocation
	}
	action := fmt.Sprintf("allocating %.3g MB", float64(n)*float64(sizeOf[T](1))/1e6)
	err := a.device.do(action, func() (err error) {
		if int64(n) > math.MaxInt64/sizeOf[T](1) {
			return errOutOfMemory
		}
		b.start, err = cu.MemAlloc(sizeOf[T](n))
		return err
	})
	if err != nil {
		return buffer[T]{}, err
	}
	a.owned = append(a.owned, b.start)
	return b, nil
}

// allocZero returns n elements that are zero.
func allocZero[T any](a *arena, n int) (buffer[T], error) {
	b, err := alloc[T](a, n)
	if err != nil {
		return b, err
	}
	return b, b.zero()
}

// allocator makes a series of allocations, and keeps the first error.
type allocator struct {
	*arena
	err error
}

// place is alloc, or with values allocCopy, unless an allocation has failed.
func place[T any](a *allocator, b *buffer[T], n int, values ...T) {
	if a.err == nil {
		*b, a.err = alloc[T](a.arena, n)
	}
	if a.err == nil {
		a.err = b.upload(values)
	}
}

// allocCopy returns a copy of values.
func allocCopy[T any](a *arena, values []T) (buffer[T], error) {
	b, err := alloc[T](a, len(values))
	if err != nil {
		return b, err
	}
	return b, b.upload(values)
}

func sizeOf[T any](n int) int64 {
	var element T
	return int64(n) * int64(unsafe.Sizeof(element))
}

// address is the buffer as a kernel's pointer.
func (b buffer[T]) address() uint64 { return uint64(b.start) }

// slice is the elements from…to−1 of the same memory.
func (b buffer[T]) slice(from, to int) buffer[T] {
	if from < 0 || to < from || to > b.len {
		panic(fmt.Sprintf("gpu: slice [%d:%d] of a buffer of %d", from, to, b.len))
	}
	return buffer[T]{b.device, b.start + cu.DevicePtr(sizeOf[T](from)), to - from}
}

func (b buffer[T]) zero() error {
	return b.transfer("clearing memory", b.len, func(bytes int64) error { return cu.MemsetD8(b.start, 0, bytes) })
}

// upload copies values to the start of the buffer.
func (b buffer[T]) upload(values []T) error {
	return b.transfer("copying to the GPU", len(values), func(bytes int64) error {
		return cu.MemcpyHtoD(b.start, unsafe.Pointer(&values[0]), bytes)
	})
}

// download waits for earlier launches, and fills values from the start of the buffer.
func (b buffer[T]) download(values []T) error {
	return b.transfer("copying from the GPU", len(values), func(bytes int64) error {
		return cu.MemcpyDtoH(unsafe.Pointer(&values[0]), b.start, bytes)
	})
}

// copyFrom copies a buffer of the same device to the start of this one.
func (b buffer[T]) copyFrom(source buffer[T]) error {
	return b.transfer("copying on the GPU", source.len, func(bytes int64) error {
		return cu.MemcpyDtoD(b.start, source.start, bytes)
	})
}

func (b buffer[T]) transfer(action string, n int, call func(bytes int64) error) error {
	if n > b.len {
		return fmt.Errorf("%s: %d elements exceed a buffer of %d", action, n, b.len)
	}
	if n == 0 {
		return nil
	}
	return b.device.do(action, func() error { return call(sizeOf[T](n)) })
}
