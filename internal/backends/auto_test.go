package backends

import (
	"testing"

	"membrane/gpu"
	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/fronts"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/saddles"
	"membrane/internal/solvers/walls"
)

var a100 = gpu.Device{Major: 8, Multiprocessors: 108, ClockKHz: 1_410_000, FP64Ratio: 2}

func TestChoiceFollowsTheWorkAndTheCard(t *testing.T) {
	rtx4090 := gpu.Device{Major: 8, Minor: 9, Multiprocessors: 128, ClockKHz: 2_520_000, FP64Ratio: 64}
	wide := walls.Job{K: []float64{2e-4}, V: []float64{0, 0.3, 0.6}}.Demand()
	narrow := fronts.Job{K: []float64{0.5}, T: []float64{1e5}}.Demand()
	narrow.Work *= 1e3
	brickwork := func(k float64) work.Demand {
		sampling := ensemble.Sampling{Sampler: ensemble.Brickwork, Replicas: 1e4}
		return ensemble.PurityJob{Sampling: sampling, Layout: region.Layout{Sites: 16_384}, K: []float64{k}, X: []int{0}, Times: []float64{1e5}}.Demand()
	}
	saddle := func(k float64) work.Demand {
		job := saddles.Job{K: []float64{k}, T: []float64{10 / (k * k)}}
		for x := range 200 {
			job.X = append(job.X, float64(2000+x))
		}
		return job.Demand()
	}
	for name, c := range map[string]struct {
		cards   []gpu.Device
		demand  work.Demand
		threads int
		takeGPU bool
	}{
		"wide walls, full FP64":         {[]gpu.Device{a100}, wide, 16, true},
		"wide walls, narrow FP64":       {[]gpu.Device{rtx4090}, wide, 16, false},
		"narrow FP64 against two cores": {[]gpu.Device{rtx4090}, wide, 2, true},
		"a slow card sets the pace":     {[]gpu.Device{a100, rtx4090}, wide, 32, false},
		"one narrow front":              {[]gpu.Device{a100, a100}, narrow, 1, false},
		"saddles in long slabs":         {[]gpu.Device{a100}, saddle(0.005), 2, true},
		"saddles in short slabs":        {[]gpu.Device{a100}, saddle(0.05), 2, false},
		"brickwork, mostly swaps":       {[]gpu.Device{a100}, brickwork(0.01), 32, true},
		"brickwork, mostly inversions":  {[]gpu.Device{a100}, brickwork(0.3), 32, false},
	} {
		if why := slower(c.cards, c.demand, 1, c.demand.Seconds(c.threads)); (why == "") != c.takeGPU {
			t.Errorf("%s: the GPU should be taken: %v; %s", name, c.takeGPU, why)
		}
	}
}

func TestAShardMayBeTooNarrowForACard(t *testing.T) {
	blocks := work.Demand{Kernel: work.ExactKernel, Work: 1e4, Rate: 1, Cores: 512, Width: 512}
	for shards, takeGPU := range map[int]bool{1: true, 16: false} {
		if why := slower([]gpu.Device{a100}, blocks, shards, blocks.Seconds(8)); (why == "") != takeGPU {
			t.Errorf("%d shards: the GPU should be taken: %v; %s", shards, takeGPU, why)
		}
	}
}
