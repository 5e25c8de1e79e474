package cpu

import (
	"errors"
	"sync"
	"unsafe"

	"membrane/kernels"
)

const (
	frontTile      = 1664 // most sites in a tile: with halos, its two copies fit a 32 KB cache
	frontLeast     = 512
	frontPassSteps = 64
)

// AdvanceFronts implements kernels.FrontEngine. A member goes in passes of a few
// dozen steps, which each of its tiles does in cache.
func (b *Backend) AdvanceFronts(fronts []kernels.Front) error {
	sites := make([]int, len(fronts))
	for i, f := range fronts {
		if sites[i] = len(f.Rho); sites[i] == 0 {
			return errors.New("a front needs at least one site")
		}
	}
	rooms := make([]func() [][]float64, b.pool.Threads())
	for worker := range rooms {
		rooms[worker] = sync.OnceValue(func() [][]float64 { return newRows(2, frontTile+2*frontPassSteps) })
	}
	b.eachChain(sites, frontLeast, frontTile, func(i int, c crew) {
		f := fronts[i]
		rule, rho := f.Rule(), [2][]float64{f.Rho, make([]float64, len(f.Rho))}
		passes, tiles := (max(0, f.Steps)+frontPassSteps-1)/frontPassSteps, c.tiles(len(f.Rho), frontTile)
		c.runPasses(c.threads, passes, tiles, func(worker, pass, tile int) {
			p := frontPass{b.vectors, rule, rho[pass%2], rho[1-pass%2], min(frontPassSteps, f.Steps-pass*frontPassSteps)}
			p.advance(rooms[worker](), tile*len(f.Rho)/tiles, (tile+1)*len(f.Rho)/tiles)
		})
		copy(f.Rho, rho[passes%2])
	})
	return nil
}

// frontPass takes a member through some steps, from now into next.
type frontPass struct {
	vectors   *vectorSet
	rule      kernels.FrontRule
	now, next []float64
	steps     int
}

// advance does the sites from…to−1. It starts from a halo of one site a step on
// either side, and the part that is still right shrinks by one a step.
func (p *frontPass) advance(room [][]float64, from, to int) {
	size, origin, n := to-from+2*p.steps, from-p.steps, len(p.now)
	src, dst := room[0][:size], room[1][:size]
	inside := max(0, -origin)
	beyond := inside + copy(src[inside:], p.now[origin+inside:])
	for i := range inside {
		src[i] = p.now[kernels.Mirrored(origin+i, n)]
	}
	for i := beyond; i < size; i++ {
		src[i] = p.now[kernels.Mirrored(origin+i, n)]
	}
	for step := range p.steps {
		p.vectors.stepFront(&p.rule, dst, src, step+1, size-step-2)
		src, dst = dst, src
	}
	copy(p.next[from:to], src[p.steps:])
}

// stepFront updates the sites first…last. It may leave rubbish in the rest of their first
// cache line, and in dst's next overrun.
func (v *vectorSet) stepFront(rule *kernels.FrontRule, dst, src []float64, first, last int) {
	if v.front == nil {
		rule.Step(dst[first-1:], src[first-1:last+2])
		return
	}
	first &^= lineFloats - 1
	v.front((*[4]float64)(unsafe.Pointer(rule)), &dst[first], &src[first], last+1-first)
}

// frontRoutine is generated assembly. Its rule is the fields of a kernels.FrontRule.
// It updates count sites and up to overrun more, and reads a cache line further on either side.
type frontRoutine func(rule *[4]float64, dst, src *float64, count int)
