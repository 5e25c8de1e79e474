package conformance

import (
	"cmp"
	"errors"
	"math/rand/v2"

	"membrane/kernels"
)

// populationOutcome is the tallies of two runs, and the state after the second.
type populationOutcome struct {
	Tallies     [2][][]kernels.PopulationTally
	Populations []kernels.Population
}

func populationCases() (cases []Case) {
	for _, brickwork := range []bool{false, true} {
		add := func(name string, populations, blocks, walls int, c kernels.PopulationChain) {
			c.Brickwork, c.Replicas, c.Seed = brickwork, 256*blocks, 1<<63+uint64(len(cases))
			sampler := "exact"
			if brickwork {
				c.Replicas, sampler = 4*blocks*blocks*blocks*blocks, "brickwork"
			}
			cases = append(cases, populationCase(sampler+", "+name, populations, walls, c))
		}
		add("two sites", 3, 1, 1, kernels.PopulationChain{K: 0.6, Sites: 2})
		add("three blocks or more", 2, 3, 8, kernels.PopulationChain{K: 1.5, Sites: 11})
		add("whole words", 1, 1, 3, kernels.PopulationChain{K: 0.2, Sites: 128})
		add("a site more than two words, and many walls", 1, 2, 19, kernels.PopulationChain{K: 0.04, Sites: 129})
	}
	return cases
}

// unevenGuide has random walls, whose moves begin with the longest.
func unevenGuide(random *rand.Rand, rule *kernels.PopulationRule, walls int) *kernels.Guide {
	guide := &kernels.Guide{Tilt: random.Int64N(20) - 10, Stiffness: random.Int64N(kernels.StiffnessUnit / 8), Centre: -5}
	for j := range walls {
		wall := kernels.GuideWall{Bias: random.Int64N(kernels.LevelUnit) - 3<<32, Move: random.IntN(9) - 4}
		if j == 1 || j == 2 {
			wall.Move = kernels.MaxMove * (3 - 2*j)
		}
		wall.Move -= wall.Move % rule.Strands
		for range rule.Sites {
			wall.Cost = append(wall.Cost, random.Uint32N(kernels.LevelUnit))
		}
		guide.Walls = append(guide.Walls, wall)
	}
	return guide
}

// populationCase passes through Save and Load half-way. Its last guide has two
// walls that tie, and forbids a site.
func populationCase(name string, populations, walls int, chain kernels.PopulationChain) Case {
	return Case{"population", name, func(backend kernels.Backend) (any, error) {
		engine, ok := backend.(kernels.PopulationEngine)
		if !ok {
			return nil, errors.New("the backend runs no populations")
		}
		rule, random := kernels.NewPopulationRule(chain), rand.New(rand.NewPCG(chain.Seed, 1))
		first, second, sharp := unevenGuide(random, rule, walls), unevenGuide(random, rule, walls), make([]uint32, chain.Sites)
		sharp[chain.Sites/2] = kernels.ForbiddenCost
		last := &kernels.Guide{Walls: []kernels.GuideWall{{Cost: sharp, Move: 2}, {Cost: sharp}}}
		runs := [2][]kernels.PopulationStep{
			{{Guide: first}, {Time: 0.25, Guide: first}, {Time: rule.Strings.Epoch + 0.25, Guide: second}},
			{{Time: 0.25, Guide: last}},
		}
		var out populationOutcome
		for number := range populations {
			out.Populations = append(out.Populations, rule.Start(int64(number)<<30, func(random *rand.Rand, occupied []bool) int64 {
				for site := range occupied {
					occupied[site] = random.IntN(3) == 0
				}
				return random.Int64N(kernels.LevelUnit)
			}))
		}
		batch, err := engine.NewPopulationBatch(chain)
		if err != nil {
			return nil, err
		}
		for i := 0; i < len(runs) && err == nil; i++ {
			if err = batch.Load(out.Populations); err == nil {
				out.Tallies[i], err = batch.Run(runs[i])
			}
			if err == nil {
				out.Populations, err = batch.Save()
			}
		}
		return out, cmp.Or(err, batch.Close())
	}}
}
