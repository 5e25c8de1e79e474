//go:build long

package ensemble

import (
	"fmt"
	"testing"

	"membrane/internal/solvers/region"
)

func TestLongErrorBars(t *testing.T) {
	for _, c := range []struct {
		Sampling
		k, times []float64
		seeds    uint64
	}{
		{Sampling{Exact, 1, 0}, []float64{0, 0.001, 0.03, 0.1, 0.5, 2}, []float64{0.001, 0.01, 0.03, 0.1, 0.3, 1, 5}, 200},
		{Sampling{Exact, DefaultReplicas, 0}, []float64{0, 0.001, 0.03, 0.1, 0.5, 2}, []float64{0.001, 0.01, 0.03, 0.1, 0.3, 1, 5}, 100},
		{Sampling{Exact, 1e6, 0}, []float64{0.001, 0.1, 1}, []float64{0.001, 0.01, 0.1, 1}, 30},
		{Sampling{Exact, DefaultReplicas, 0}, []float64{10, 30}, []float64{0.001, 0.003, 0.03}, 50},
		{Sampling{Brickwork, 128, 0}, []float64{0, 0.003, 0.03, 0.2, 2}, []float64{0.25, 0.5, 1, 5}, 200},
		{Sampling{Brickwork, 2048, 0}, []float64{0.003, 0.03, 0.5}, []float64{0.25, 1, 5}, 100},
	} {
		t.Run(fmt.Sprintf("%s/%d", c.Sampler, c.Replicas), func(t *testing.T) {
			cs := coverages{}
			cs.addStrings(t, SpreadJob{c.Sampling, c.k, 14, nil, c.times}, c.seeds)
			cs.addPurities(t, PurityJob{c.Sampling, region.Layout{Sites: 14}, c.k, []int{-6, -4, -2, -1, 0, 3, 5}, c.times}, c.seeds)
			cs.check(t)
		})
	}
}

func (cs coverages) addButterflies(t *testing.T, job ButterflyJob, seeds uint64) {
	long := job
	long.Seed, long.Replicas, long.Error = 1<<40, 50*butterflies(t, job)[0].Replicas, job.Error/7
	want := butterflies(t, long)[0]
	for job.Seed = range seeds {
		got, where := butterflies(t, job)[0], func() string { return fmt.Sprintf("%+v", job) }
		cs.add("v_B", got.Speed, want.Speed, true, where)
		cs.add("D", got.Diffusion, want.Diffusion, true, where)
	}
}

func TestLongErrorBarsOfTheFront(t *testing.T) {
	for seeds, job := range map[uint64]ButterflyJob{
		400:  {Sampling{Exact, DefaultFronts, 0}, []float64{0.5}, 0.003, 4},
		1500: {Sampling{Brickwork, 1, 0}, []float64{0.2}, 0.02, 4},
	} {
		t.Run(fmt.Sprintf("%s/%d", job.Sampler, job.Replicas), func(t *testing.T) {
			cs := coverages{}
			cs.addButterflies(t, job, seeds)
			cs.check(t)
		})
	}
}
