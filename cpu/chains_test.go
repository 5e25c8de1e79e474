package cpu

import (
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"testing"

	"membrane/internal/backends/conformance"
	"membrane/kernels"
)

// The sums pin the bits across architectures and compilers.
func TestChainsGiveTheSameBitsEveryWay(t *testing.T) {
	for kernel, want := range map[string]uint64{"front": 0xd38b06d294462b74, "strings": 0xa164e79e44c9435b, "saddle": 0xb2ed77b76f2d96da, "population": 0xd1181595a32cdcd7} {
		for _, b := range slices.Concat(everyWay(t, 1), everyWay(t, 2), everyWay(t, 7)) {
			sum := fnv.New64a()
			for _, c := range conformance.Cases() {
				if c.Kernel == kernel {
					result, err := c.Run(b)
					must(t, err)
					_, err = fmt.Fprintf(sum, "%b", result)
					must(t, err)
				}
			}
			if sum.Sum64() != want {
				t.Errorf("%s on %s: checksum %#x, want %#x", kernel, b.Info().Detail, sum.Sum64(), want)
			}
		}
	}
}

func smoothStep(sites int) []float64 {
	values := make([]float64, sites)
	for i := range values {
		values[i] = 1 / (1 + math.Exp(40*(float64(i)/float64(sites)-0.5)))
	}
	return values
}

func benchmarkChains(b *testing.B, sizes []int, prepare func(b *testing.B, backend *Backend, sites, steps int) func() error) {
	const steps = 512
	for _, threads := range []int{1, 0} {
		for _, backend := range everyWay(b, threads) {
			for _, sites := range sizes {
				b.Run(fmt.Sprintf("%s/sites=%d", backend.Info().Detail, sites), func(b *testing.B) {
					advance := prepare(b, backend, sites, steps)
					for b.Loop() {
						must(b, advance())
					}
					b.ReportMetric(float64(b.N*sites*steps)/b.Elapsed().Seconds()/1e6, "Mupdates/s")
				})
			}
		}
	}
}

func BenchmarkFront(b *testing.B) {
	benchmarkChains(b, []int{4000, 400_000}, func(_ *testing.B, backend *Backend, sites, steps int) func() error {
		fronts := []kernels.Front{{K: 0.001, Dt: 0.1, Steps: steps, Rho: smoothStep(sites)}}
		return func() error { return backend.AdvanceFronts(fronts) }
	})
}

// BenchmarkSweep includes the mixing, with 64 steps between rows.
func BenchmarkSweep(b *testing.B) {
	benchmarkChains(b, []int{400, 40_000}, func(b *testing.B, backend *Backend, sites, steps int) func() error {
		s := kernels.Saddle{K: 0.01, Start: kernels.History{Row: smoothStep(sites)}}
		for range steps / 64 {
			s.Intervals = append(s.Intervals, kernels.Interval{Steps: 64, Dt: 0.1})
		}
		size := sites * (len(s.Intervals) + 1)
		s.Start.Guess, s.Start.Plain, s.Start.Swept = make([]float32, size), make([]float32, size), make([]float32, size)
		for i, u := range s.Start.Row {
			s.Start.Swept[i] = float32(u)
		}
		batch, err := backend.NewSaddleBatch()
		must(b, err)
		id, err := batch.Add(s)
		must(b, err)
		return func() error { return batch.Advance([]kernels.SweepOrder{{ID: id, To: steps}}, []float64{0}) }
	})
}
