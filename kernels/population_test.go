package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"membrane/internal/support/property"
)

func TestRollIsSplitMix(t *testing.T) {
	for n, want := range []uint64{6457827717110365317, 3203168211198807973, 9817491932198370423} {
		if got := roll(1234567, n); got != want {
			t.Errorf("output %d is %d, want %d", n, got, want)
		}
	}
}

func drawPopulation(t *rapid.T) (*PopulationRule, Population, *Guide) {
	c := PopulationChain{Brickwork: rapid.Bool().Draw(t, "brickwork"), K: 0.3, Seed: rapid.Uint64().Draw(t, "seed")}
	c.Sites = rapid.OneOf(rapid.IntRange(2, 200), rapid.IntRange(63, 65), rapid.IntRange(127, 130)).Draw(t, "sites")
	if c.Replicas = 256 * rapid.IntRange(1, 2).Draw(t, "blocks"); c.Brickwork {
		c.Replicas = 4 * rapid.IntRange(1, 70).Draw(t, "cells")
	}
	r, random := NewPopulationRule(c), rand.New(rand.NewPCG(c.Seed, 0))
	p := r.Start(5, func(random *rand.Rand, occupied []bool) int64 {
		for site := range occupied {
			occupied[site] = random.IntN(2) == 0
		}
		return random.Int64N(LevelUnit)
	})
	for i := range p.Places {
		p.Places[i] = random.Int64N(40) - 20
	}
	guide := &Guide{Tilt: random.Int64N(40) - 20, Stiffness: random.Int64N(StiffnessUnit), Centre: 3}
	for range rapid.IntRange(1, 17).Draw(t, "walls") {
		wall := GuideWall{Bias: random.Int64N(LevelUnit), Move: (random.IntN(2*MaxMove+1) - MaxMove) / r.Strands * r.Strands}
		for range c.Sites {
			wall.Cost = append(wall.Cost, random.Uint32N(LevelUnit/2))
		}
		guide.Walls = append(guide.Walls, wall)
	}
	return r, p, guide
}

// bestWall is Guide's formula, site by site.
func bestWall(r *PopulationRule, p Population, g *Guide, replica int) (least int64, move int) {
	least = math.MaxInt64
	for _, wall := range g.Walls {
		y := p.Places[replica] + int64(wall.Move)
		level := wall.Bias + g.Tilt*y + g.Stiffness*(y-g.Centre)*(y-g.Centre)/StiffnessUnit
		for site, cost := range wall.Cost {
			if r.Occupied(p, replica, site) {
				level += int64(cost)
			}
		}
		if level < least {
			least, move = level, wall.Move
		}
	}
	return least, move
}

func TestSelectCopiesMovedReplicasInProportionToTheirWeights(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		r, p, guide := drawPopulation(t)
		before, scratch := p.Clone(), r.NewScratch()
		tally := r.Select(&p, guide, r.CostTables(guide), scratch)

		levels, moves, weights := make([]int64, r.Replicas), make([]int, r.Replicas), make([]float64, r.Replicas)
		var sum, squares float64
		for i := range levels {
			levels[i], moves[i] = bestWall(r, before, guide, i)
			weights[i] = math.Exp2(float64(before.Levels[i]-levels[i]) / LevelUnit)
			sum, squares = sum+weights[i], squares+weights[i]*weights[i]
		}
		mean := sum / float64(r.Replicas)
		if got := tally.LogMean(r.Replicas); math.Abs(got-math.Log(mean)) > 1e-7 {
			t.Fatalf("ln(mean weight) is %g, want %g", got, math.Log(mean))
		}
		if got := tally.EffectiveSize(); math.Abs(got*squares/(sum*sum)-1) > 0.01 {
			t.Fatalf("the effective size is %g, want %g", got, sum*sum/squares)
		}
		for child, parent := range scratch.parents[:r.Replicas] {
			i := child%r.Blocks*r.Strings.Replicas + child/r.Blocks
			weights[parent] -= mean
			if p.Levels[i] != levels[parent] || p.Places[i] != before.Places[parent]+int64(moves[parent]) {
				t.Fatalf("replica %d has level %d and place %d, unlike its parent", i, p.Levels[i], p.Places[i])
			}
			for site := max(0, -moves[parent]); site < r.Sites; site++ {
				from := site + moves[parent]
				if r.Occupied(p, i, site) != (from < r.Sites && r.Occupied(before, int(parent), from)) {
					t.Fatalf("replica %d differs on site %d from its parent, moved by %d", i, site, moves[parent])
				}
			}
		}
		if slices.Max(weights) >= mean || slices.Min(weights) <= -mean {
			t.Fatal("a replica's children differ from its weight over the mean by one or more")
		}
	})
}

func TestFairBitsEnterOnTheLeft(t *testing.T) {
	for _, brickwork := range []bool{false, true} {
		const sites, move = 20, 14
		r := NewPopulationRule(PopulationChain{Brickwork: brickwork, Sites: sites, Replicas: 1024})
		p := r.Start(0, func(*rand.Rand, []bool) int64 { return 0 })
		guide := &Guide{Walls: []GuideWall{{Cost: make([]uint32, sites), Move: -move}}}
		for steps := 1; steps <= 2; steps++ {
			r.Select(&p, guide, r.CostTables(guide), r.NewScratch())
			for site := range sites {
				count, want := 0, 0
				for i := range r.Replicas {
					if r.Occupied(p, i, site) {
						count++
					}
				}
				if site < steps*move {
					want = r.Replicas / 2
				}
				if math.Abs(float64(count-want)) > 4*math.Sqrt(float64(want)/2) {
					t.Errorf("brickwork %v, step %d: site %d is occupied in %d replicas, want %d", brickwork, steps, site, count, want)
				}
			}
		}
	}
}
