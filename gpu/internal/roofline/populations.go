//go:build cuda

package main

import (
	"cmp"
	"math/rand/v2"

	"membrane/kernels"
)

// populationJobs take the rate of eight cores from population.StepWork.
func populationJobs() []job {
	return []job{
		{"population, exact, 300 sites", 1e11, populations(kernels.PopulationChain{K: 0.05, Sites: 300, Replicas: 1024}, 4)},
		{"population, brickwork, 700 sites", 2.4e11, populations(kernels.PopulationChain{Brickwork: true, K: 0.02, Sites: 700, Replicas: 1024}, 16)},
	}
}

// populations makes one step of the given time under eight walls, from fair bits in the window's left half.
func populations(chain kernels.PopulationChain, time float64) func(card) (sample, error) {
	guide := &kernels.Guide{}
	for j := range 8 {
		guide.Walls = append(guide.Walls, kernels.GuideWall{Cost: make([]uint32, chain.Sites), Move: 2*j - 8})
		for site := chain.Sites/2 + 2*j; site < chain.Sites; site++ {
			guide.Walls[j].Cost[site] = kernels.LevelUnit / 4
		}
	}
	draw := func(random *rand.Rand, occupied []bool) int64 {
		for site := range len(occupied) / 2 {
			occupied[site] = random.IntN(2) == 0
		}
		return 0
	}
	return wave(func(b kernels.Backend, count int, _ func() error) (int, float64, error) {
		batch, err := b.(kernels.PopulationEngine).NewPopulationBatch(chain)
		if err != nil {
			return 0, 0, err
		}
		starts := make([]kernels.Population, count)
		for i := range starts {
			starts[i] = kernels.NewPopulationRule(chain).Start(int64(i), draw)
		}
		if err = batch.Load(starts); err == nil {
			_, err = batch.Run([]kernels.PopulationStep{{Time: time, Guide: guide}})
		}
		return batch.Room(), float64(chain.Replicas*chain.Sites) * time, cmp.Or(err, batch.Close())
	}, 0, 2)
}
