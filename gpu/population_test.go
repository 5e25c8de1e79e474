//go:build cuda

package gpu

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"membrane/internal/backends/conformance"
	"membrane/kernels"
)

func TestCutPopulationLaunchesConform(t *testing.T) {
	shortenLaunches(t, 1)
	b, reference := open(t, 0), portable(t)
	b.devices[0].Multiprocessors = 1
	for _, c := range conformance.Cases() {
		if c.Kernel == "population" {
			t.Run(c.Name, func(t *testing.T) { must(t, c.Check(b, reference)) })
		}
	}
}

// evolve runs populations of fair bits under a guide that favours empty sites.
func evolve(t *testing.T, engine kernels.PopulationEngine, chain kernels.PopulationChain, count, steps int) []any {
	t.Helper()
	populations := make([]kernels.Population, count)
	for i := range populations {
		populations[i] = kernels.NewPopulationRule(chain).Start(int64(i), func(random *rand.Rand, occupied []bool) int64 {
			for site := range occupied {
				occupied[site] = random.IntN(2) == 0
			}
			return 0
		})
	}
	costs := slices.Repeat([]uint32{kernels.LevelUnit / 8}, chain.Sites)
	guide := &kernels.Guide{Walls: []kernels.GuideWall{{Cost: costs, Move: -2}}}
	batch, err := engine.NewPopulationBatch(chain)
	must(t, err)
	defer func() { must(t, batch.Close()) }()
	must(t, batch.Load(populations))
	tallies, err := batch.Run(slices.Repeat([]kernels.PopulationStep{{Time: 0.25, Guide: guide}}, steps))
	must(t, err)
	populations, err = batch.Save()
	must(t, err)
	return []any{tallies, populations}
}

func TestLargeAndLongPopulationsHaveTheSameBits(t *testing.T) {
	b, reference := open(t), portable(t).(kernels.PopulationEngine)
	for _, c := range []struct{ replicas, count, steps int }{{5000, 2, 2}, {8, 3, talliesHeld + 2}} {
		chain := kernels.PopulationChain{Brickwork: true, K: 0.3, Sites: 9, Replicas: c.replicas}
		if !reflect.DeepEqual(evolve(t, b, chain, c.count, c.steps), evolve(t, reference, chain, c.count, c.steps)) {
			t.Errorf("%+v: the populations differ", c)
		}
	}
}

// Saving takes three copies from the device, and the tallies a fourth. A fifth would fail.
func TestReplicasStayOnTheDeviceBetweenSteps(t *testing.T) {
	emulate(t, map[string]any{"FAIL": "cuMemcpyDtoH:5:999"})
	b := open(t)
	evolve(t, b, kernels.PopulationChain{K: 0.3, Sites: 20, Replicas: 256}, 2, 10)
	if _, err := b.devices[0].freeMemory(); err != nil {
		t.Errorf("the device has failed: %v", err)
	}
}
