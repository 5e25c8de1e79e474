//go:build cuda

package gpu

import (
	"cmp"
	"fmt"
	"math"

	"membrane/kernels"
)

var (
	populationChoose  = kernel{"population", "population_choose"}
	populationWeigh   = kernel{"population", "population_weigh"}
	populationInherit = kernel{"population", "population_inherit"}
)

const (
	replicaTeam = 256 // threads, as in population.cu
	talliesHeld = 256 // steps between copies of the tallies to the host
)

// These are Layout, Wall and Mark in population.cu.
type (
	populationLayout struct{ brickwork, sites, blockWords, blocks, replicas, strandWords int32 }
	guideWall        struct{ bias, move int64 }
	replicaMark      struct{ level, place int64 }
)

// populationPart is a portion of a batch of populations, whose blocks lie one after another.
type populationPart struct {
	portion
	sampler
	shape *kernels.PopulationRule

	layout  buffer[populationLayout]
	weights buffer[uint32]

	blocks, dice buffer[uint64]
	marks        buffer[replicaMark]
	tallies      buffer[kernels.PopulationTally]

	// These pass between the launches of a step.
	rows, running buffer[uint64]
	chosen        buffer[replicaMark]
	moves         buffer[int32]
	lotteries     buffer[[3]uint64]

	// The current guide.
	prices *arena
	tables buffer[kernels.CostTable]
	walls  buffer[guideWall]
}

func (p *populationPart) rowCount() int { return p.shape.Strands * p.shape.StrandWords }
func (p *populationPart) replicas() int { return p.count * p.shape.Replicas }
func (p *populationPart) words() int    { return p.shape.Blocks * p.rule.Words }

func (p *populationPart) prepare(mostBytes int) error {
	r, memory := p.shape, &allocator{arena: p.constants}
	p.span = p.cells()
	p.describe(memory)
	place(memory, &p.weights, len(r.Weights), r.Weights...)
	place(memory, &p.layout, 1, populationLayout{
		asInt32(r.Brickwork), int32(r.Sites), int32(p.rule.Words), int32(r.Blocks), int32(r.Replicas), int32(r.StrandWords),
	})
	if memory.err == nil {
		// Half of an ensemble's wave, since the marks and rows are in flight too.
		wanted := blocksFor(p.filling(), 2*r.Blocks)
		p.room, memory.err = p.device.room(wanted, 8*p.words()+16*r.Replicas+8*talliesHeld, mostBytes)
	}
	return memory.err
}

// reserve makes sure of memory for count populations.
func (p *populationPart) reserve() error {
	if p.dice.len >= p.count {
		return nil
	}
	n := p.replicas()
	if n > maxIndices {
		return refusal{fmt.Errorf("a GPU holds at most %d replicas, not %d", maxIndices, n)}
	}
	p.dice = buffer[uint64]{}
	memory := &allocator{p.state, p.state.free()}
	place(memory, &p.blocks, p.count*p.words())
	place(memory, &p.progress, p.count*p.shape.Blocks)
	place(memory, &p.marks, n)
	place(memory, &p.tallies, p.count*talliesHeld)
	place(memory, &p.rows, n*p.rowCount())
	place(memory, &p.running, n)
	place(memory, &p.chosen, n)
	place(memory, &p.moves, n)
	place(memory, &p.lotteries, p.count)
	place(memory, &p.dice, p.count)
	return memory.err
}

func (p *populationPart) load(populations []kernels.Population) error {
	if err := p.reserve(); err != nil {
		return err
	}
	blocks, marks, dice := make([]uint64, 0, p.count*p.words()), make([]replicaMark, 0, p.replicas()), make([]uint64, 0, p.count)
	for _, population := range populations {
		blocks, dice = append(blocks, population.Blocks...), append(dice, population.Dice)
		for i, level := range population.Levels {
			marks = append(marks, replicaMark{level, population.Places[i]})
		}
	}
	return cmp.Or(p.blocks.upload(blocks), p.marks.upload(marks), p.dice.upload(dice))
}

func (p *populationPart) save(populations []kernels.Population) error {
	blocks, marks, dice := make([]uint64, p.count*p.words()), make([]replicaMark, p.replicas()), make([]uint64, p.count)
	err := cmp.Or(p.blocks.download(blocks), p.marks.download(marks), p.dice.download(dice))
	n, words := p.shape.Replicas, p.words()
	for i := range populations {
		saved := kernels.Population{Blocks: blocks[i*words:][:words:words], Levels: make([]int64, n), Places: make([]int64, n), Dice: dice[i]}
		for j, mark := range marks[i*n:][:n] {
			saved.Levels[j], saved.Places[j] = mark.level, mark.place
		}
		populations[i] = saved
	}
	return err
}

// run appends to each population's tallies. Only those and the guides cross the bus.
func (p *populationPart) run(steps []kernels.PopulationStep, tallies [][]kernels.PopulationTally) error {
	return inParts(len(steps), talliesHeld, func(from, to int) error {
		for s := from; s < to; s++ {
			err := p.evolve(steps[s].Time)
			if err == nil && (s == 0 || steps[s].Guide != steps[s-1].Guide) {
				err = p.price(steps[s].Guide)
			}
			if err == nil {
				err = p.resample(steps[s].Guide, p.tallies.slice((s-from)*p.count, p.tallies.len))
			}
			if err != nil {
				return err
			}
		}
		fetched := make([]kernels.PopulationTally, (to-from)*p.count)
		err := p.tallies.download(fetched)
		for i, tally := range fetched {
			tallies[i%p.count] = append(tallies[i%p.count], tally)
		}
		return err
	})
}

func (p *populationPart) evolve(time float64) error {
	blocks, epoch := p.count*p.shape.Blocks, p.rule.Epoch
	err := p.advance(p.blocks, blocks, int(time/epoch), epoch)
	if rest := math.Mod(time, epoch); err == nil && rest > 0 {
		err = p.advance(p.blocks, blocks, 1, rest)
	}
	return err
}

func (p *populationPart) price(guide *kernels.Guide) error {
	tables, walls := p.shape.CostTables(guide), make([]guideWall, len(guide.Walls))
	for i, wall := range guide.Walls {
		walls[i] = guideWall{wall.Bias, int64(wall.Move)}
	}
	if len(walls) <= p.walls.len {
		return cmp.Or(p.tables.upload(tables), p.walls.upload(walls))
	}
	p.walls = buffer[guideWall]{}
	memory := &allocator{p.prices, p.prices.free()}
	place(memory, &p.tables, len(tables), tables...)
	place(memory, &p.walls, len(walls), walls...)
	return memory.err
}

// resample is PopulationRule.Select.
func (p *populationPart) resample(g *kernels.Guide, tallies buffer[kernels.PopulationTally]) error {
	const rowCycles, replicaCycles = 2000, 10 // for a team, and in weighing
	n, perPopulation := p.replicas(), p.shape.Replicas
	teams, pass := blocksFor(n, replicaTeam), float64(rowCycles*(2+p.rowCount()))
	groups := float64(blocksFor(len(g.Walls), len(kernels.WallCosts{})))
	err := p.launchTeams(populationChoose, teams, replicaTeam, pass*groups,
		n, p.blocks, p.marks, p.rows, p.chosen, p.moves, p.running, p.tables, p.walls, len(g.Walls), g.Tilt, g.Stiffness, g.Centre)
	if err == nil {
		threads := min(1024, wholeWarps(blocksFor(perPopulation, 4)))
		err = p.launchTeams(populationWeigh, p.count, threads, float64(rowCycles+replicaCycles*perPopulation),
			p.running, p.weights, p.dice, p.lotteries, tallies)
	}
	if err == nil {
		err = p.launchTeams(populationInherit, teams, replicaTeam, pass, n, p.blocks, p.marks, p.rows, p.chosen, p.moves, p.running, p.lotteries)
	}
	return err
}

// launchTeams cuts a grid, whose teams take so many cycles each, into launches of launchTime.
func (p *populationPart) launchTeams(k kernel, teams, threads int, cycles float64, arguments ...any) error {
	d := p.device
	return inParts(teams, d.Multiprocessors*max(1, int(d.launchCycles()/cycles)), func(from, to int) error {
		return d.launch(k, grid{to - from, threads, 0}, append([]any{from, p.layout}, arguments...)...)
	})
}
