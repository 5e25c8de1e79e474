// Package cpu is the backend that runs on the processor, in Go and generated
// assembly, with no cgo. The build tag purego leaves the assembly out.
package cpu

import (
	"fmt"
	"runtime"

	"membrane/internal/support/pool"
	"membrane/kernels"
)

// Options choose how the backend runs. None of them changes a result.
type Options struct {
	Threads  int  // 0 means every core
	Portable bool // use no assembly
	NoAVX512 bool // on x86, use AVX2 at most
}

// Backend implements kernels.Backend.
type Backend struct {
	pool    *pool.Pool
	vectors *vectorSet
}

var _ kernels.Backend = (*Backend)(nil)

// New starts a backend on the widest instructions that the processor has and
// the options allow. Close it when done.
func New(o Options) *Backend {
	vectors := portable()
	if !o.Portable {
		vectors = widestVectors(o)
	}
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	return &Backend{pool: pool.New(o.Threads), vectors: &vectors}
}

// Info names the instruction set and the number of threads.
func (b *Backend) Info() kernels.Info {
	threads := fmt.Sprintf("%d threads", b.pool.Threads())
	if b.pool.Threads() == 1 {
		threads = "1 thread"
	}
	return kernels.Info{Name: "cpu", Detail: fmt.Sprintf("%v, %s", b.vectors, threads)}
}

// Close ends the backend's threads.
func (b *Backend) Close() error {
	b.pool.Close()
	return nil
}
