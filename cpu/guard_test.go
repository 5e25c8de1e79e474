//go:build linux || darwin

package cpu

import (
	"runtime/debug"
	"slices"
	"syscall"
	"testing"
	"unsafe"

	"membrane/internal/backends/conformance"
	"membrane/kernels"
)

// guard moves each array that assembly is given next to a page that cannot be touched.
type guard struct {
	rooms  [][]byte // each between two such pages
	atEnd  bool     // which of the two the arrays lie against
	undoes []func()
}

func newGuard(t *testing.T, atEnd bool) *guard {
	const arrays, room = 6, 1 << 20
	g, page := &guard{atEnd: atEnd}, syscall.Getpagesize()
	for range arrays {
		all, err := syscall.Mmap(-1, 0, room+2*page, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
		must(t, err)
		t.Cleanup(func() { must(t, syscall.Munmap(all)) })
		g.rooms = append(g.rooms, all[page:][:room])
		must(t, syscall.Mprotect(all[page:][:room], syscall.PROT_READ|syscall.PROT_WRITE))
	}
	return g
}

// guarded lends a copy of an array until release.
func guarded[T any](g *guard, array []T) []T {
	room, bytes := g.rooms[len(g.undoes)], len(array)*int(unsafe.Sizeof(array[0]))
	if g.atEnd {
		room = room[len(room)-bytes:]
	}
	moved := unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(room[:bytes]))), len(array))
	copy(moved, array)
	g.undoes = append(g.undoes, func() { copy(array, moved) })
	return moved
}

func guardedValue[T any](g *guard, x *T) *T { return &guarded(g, unsafe.Slice(x, 1))[0] }

// row guards count values and their overrun, and so many before them.
func (g *guard) row(first *float64, before, count int) *float64 {
	return &guarded(g, unsafe.Slice((*float64)(unsafe.Add(unsafe.Pointer(first), -8*before)), before+count+overrun))[before]
}

// release copies the arrays back. The first goes last, as it is the one written where two overlap.
func (g *guard) release() {
	for _, undo := range slices.Backward(g.undoes) {
		undo()
	}
	g.undoes = g.undoes[:0]
}

// wrap gives each routine just the memory that its callers promise.
func (g *guard) wrap(v vectorSet) *vectorSet {
	theta := func(routine thetaRoutine) thetaRoutine {
		return func(rule *[4]float64, newTheta, newPhi, theta, phi *float64, n int) {
			defer g.release()
			routine(guardedValue(g, rule), g.row(newTheta, 0, n), g.row(newPhi, 0, n), g.row(theta, 1, n), g.row(phi, 1, n), n)
		}
	}
	w := v
	w.thetaStep, w.thetaRates = theta(v.thetaStep), theta(v.thetaRates)
	w.front = func(rule *[4]float64, dst, src *float64, n int) {
		defer g.release()
		v.front(guardedValue(g, rule), g.row(dst, 0, n), g.row(src, lineFloats, n), n)
	}
	w.sweep = func(scalars *[3]float64, next, now, w, rise, attraction *float64, n int) {
		defer g.release()
		v.sweep(guardedValue(g, scalars), g.row(next, 0, n), g.row(now, 1, n), g.row(w, 0, n), g.row(rise, 0, n), g.row(attraction, 1, n), n)
	}
	const exactHeader, clockWords, cellWords = 24, 4, 24
	w.exactEvents = func(header, window []uint64, events int, quartic uint64, thinning int) {
		defer g.release()
		v.exactEvents(guarded(g, header[:exactHeader]), guarded(g, window), events, quartic, thinning)
	}
	w.brickworkSteps = func(header, cells []uint64, sites int, inversions []uint64) {
		defer g.release()
		withSpare := (sites+kernels.StringCell-1)/kernels.StringCell + 1
		v.brickworkSteps(guarded(g, header[:clockWords]), guarded(g, cells[:withSpare*cellWords]), sites, guarded(g, inversions))
	}
	w.population.Transpose = func(to, from *kernels.BitTile) {
		defer g.release()
		v.population.Transpose(guardedValue(g, to), guardedValue(g, from))
	}
	w.population.AddCosts = func(sums []kernels.WallCosts, words []uint64, table *kernels.CostTable) {
		defer g.release()
		v.population.AddCosts(guarded(g, sums), guarded(g, words), guardedValue(g, table))
	}
	w.population.ShiftRow = func(to, below, row, above []uint64, shifts []int64) {
		defer g.release()
		v.population.ShiftRow(guarded(g, to), guarded(g, below), guarded(g, row), guarded(g, above), guarded(g, shifts))
	}
	return &w
}

func TestConformanceBetweenGuardPages(t *testing.T) {
	ways := everyWay(t, 1)
	for _, b := range ways[1:] {
		plain := *b.vectors
		for _, atEnd := range []bool{false, true} {
			b.vectors = newGuard(t, atEnd).wrap(plain)
			for _, c := range conformance.Cases() {
				if err := c.Check(b, ways[0]); err != nil {
					t.Errorf("%s, %s, in %v: %v", c.Kernel, c.Name, b.vectors, err)
				}
			}
		}
	}
}

func TestGuardPagesCatchAStep(t *testing.T) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	for atEnd, offset := range map[bool]int{false: -8, true: 8} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("a write %d bytes away went unnoticed", offset)
				}
			}()
			*(*float64)(unsafe.Add(unsafe.Pointer(guardedValue(newGuard(t, atEnd), new(float64))), offset)) = 1
		}()
	}
}
