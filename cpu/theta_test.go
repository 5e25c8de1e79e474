package cpu

import (
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"membrane/kernels"
)

// everyWay lists the distinct instruction sets of this machine, at a thread count.
func everyWay(tb testing.TB, threads int) []*Backend {
	var backends []*Backend
	for _, o := range []Options{{Portable: true}, {NoAVX512: true}, {}} {
		o.Threads = threads
		b := New(o)
		tb.Cleanup(func() { must(tb, b.Close()) })
		if len(backends) == 0 || b.vectors.name != backends[len(backends)-1].vectors.name {
			backends = append(backends, b)
		}
	}
	return backends
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func roughWall(half int) kernels.Wall {
	random := rand.New(rand.NewPCG(1, uint64(half)))
	w := kernels.Wall{K: 0.3, V: float64(half%7) - 3, Dt: 0.1, Start: kernels.SharpWall(half)}
	for i := range half + 1 {
		w.Start.Theta[i], w.Start.Phi[i] = 1.5*random.Float64(), 1.5*random.Float64()
	}
	return w
}

// byDefinition steps a whole member, with no tiles.
func byDefinition(w kernels.Wall, steps int) (kernels.Folded, float64) {
	centre, rule := len(w.Start.Theta)-1, w.Rule()
	padded := func() kernels.Folded {
		return kernels.Folded{Theta: append(slices.Clone(w.Start.Theta), 0), Phi: append(slices.Clone(w.Start.Phi), 0)}
	}
	now, next := padded(), padded()
	for range steps {
		now.Mirror(centre)
		rule.Step(next, now)
		now, next = next, now
	}
	now.Mirror(centre)
	rule.Rates(next, now)
	return window(now, 0, centre+1), kernels.SumRates(window(next, 0, centre+1))
}

func newWalls(tb testing.TB, b *Backend, members []kernels.Wall, steps func(member int) int) (kernels.WallBatch, []kernels.WallOrder) {
	batch, err := b.NewWallBatch()
	must(tb, err)
	orders := make([]kernels.WallOrder, len(members))
	for i, w := range members {
		orders[i] = kernels.WallOrder{Steps: steps(i), Measure: true}
		orders[i].ID, err = batch.Add(w)
		must(tb, err)
	}
	return batch, orders
}

func TestWallsHaveTheDefinitionsBits(t *testing.T) {
	for _, halves := range [][]int{
		{1}, {2}, {2*leastShare + 1}, {tileSize}, {tileSize + 1}, {longestQueued + 1, 40},
		{1, 3, 7, 8, 9, 15, 16, 17, 31, 33, 255, 256, 257, 600, 2*tileSize + 5},
	} {
		steps := func(member int) int { return (mostPassSteps + 7 + 37*member) % 145 }
		var members []kernels.Wall
		var want []kernels.Folded
		var wantRates []float64
		for i, half := range halves {
			members = append(members, roughWall(half))
			fields, rate := byDefinition(members[i], steps(i))
			want, wantRates = append(want, fields), append(wantRates, rate)
		}
		for _, b := range slices.Concat(everyWay(t, 1), everyWay(t, 2), everyWay(t, 7)) {
			batch, orders := newWalls(t, b, members, steps)
			rates := make([]float64, len(orders))
			must(t, batch.Advance(orders, rates))
			for i, order := range orders {
				got, err := batch.Fields(order.ID)
				must(t, err)
				if !slices.Equal(got.Theta, want[i].Theta) || !slices.Equal(got.Phi, want[i].Phi) || rates[i] != wantRates[i] {
					t.Errorf("%s: half-width %d of %v differs; Σ|θ̇| = %v, want %v", b.Info().Detail, halves[i], halves, rates[i], wantRates[i])
				}
			}
		}
	}
}

// The digest is that of the AVX2 assembly. It ties other processors and compiler
// settings to those bits.
func TestWallBitsAreTheSameOnEveryProcessor(t *testing.T) {
	const digest = 0x4fb646ab9854ad05
	fields, rate := byDefinition(roughWall(300), 200)
	hash := fnv.New64a()
	must(t, binary.Write(hash, binary.LittleEndian, slices.Concat(fields.Theta, fields.Phi, []float64{rate})))
	if hash.Sum64() != digest {
		t.Errorf("digest %#x, want %#x", hash.Sum64(), uint64(digest))
	}
}

func TestAdvanceAllocatesNothing(t *testing.T) {
	for _, b := range everyWay(t, 1) {
		batch, orders := newWalls(t, b, []kernels.Wall{roughWall(50), roughWall(tileSize + 50)}, func(int) int { return 3 })
		rates := make([]float64, len(orders))
		if allocations := testing.AllocsPerRun(5, func() { must(t, batch.Advance(orders, rates)) }); allocations != 0 {
			t.Errorf("%v: %v allocations a call", b.vectors, allocations)
		}
	}
}

func TestRemovedWallIsGone(t *testing.T) {
	batch, orders := newWalls(t, everyWay(t, 1)[0], []kernels.Wall{roughWall(5)}, func(int) int { return 1 })
	must(t, batch.Remove(orders[0].ID))
	if _, err := batch.Fields(orders[0].ID); err == nil || batch.Advance(orders, []float64{0}) == nil {
		t.Error("a removed member can still be used")
	}
}

func BenchmarkWalls(b *testing.B) {
	for _, k := range []float64{0.02, 0.005, 1e-4} {
		half := int(12 / k)
		w := kernels.Wall{K: k, V: 10 * k, Dt: 0.1, Start: kernels.SharpWall(half)}
		for i := 1; i <= half; i++ {
			w.Start.Theta[i] = math.Atan(math.Exp(2 * k * float64(i-half)))
			w.Start.Phi[i] = w.Start.Theta[i]
		}
		for _, backend := range slices.Concat(everyWay(b, 1), everyWay(b, 2)) {
			b.Run(fmt.Sprintf("K=%g/%v/threads=%d", k, backend.vectors, backend.pool.Threads()), func(b *testing.B) {
				steps := max(mostPassSteps, int(k*16000))
				batch, orders := newWalls(b, backend, []kernels.Wall{w}, func(int) int { return steps })
				rates := make([]float64, 1)
				for b.Loop() {
					must(b, batch.Advance(orders, rates))
				}
				b.ReportMetric(float64(b.N*steps*(2*half+1))/b.Elapsed().Seconds()/1e6, "Msites/s")
			})
		}
	}
}
