package cpu

import "membrane/kernels"

// guidesAtOnce bounds the cost tables that a batch holds.
const guidesAtOnce = 16

var _ kernels.PopulationEngine = (*Backend)(nil)

// populationBatch gives each population to one thread, for many steps on end.
type populationBatch struct {
	backend     *Backend
	rule        *kernels.PopulationRule
	populations []kernels.Population
	scratch     []*kernels.PopulationScratch // for each worker, made at its first use
}

// NewPopulationBatch implements kernels.PopulationEngine.
func (b *Backend) NewPopulationBatch(chain kernels.PopulationChain) (kernels.PopulationBatch, error) {
	return &populationBatch{backend: b, rule: b.vectors.populationRule(chain), scratch: make([]*kernels.PopulationScratch, b.pool.Threads())}, nil
}

// populationRule has the assembly, if there is any, for its inner loops.
func (v *vectorSet) populationRule(chain kernels.PopulationChain) *kernels.PopulationRule {
	rule := kernels.NewPopulationRule(chain)
	v.speedUpStrings(rule.Strings)
	if v.population.Transpose != nil {
		rule.PopulationLoops = v.population
	}
	return rule
}

func (b *populationBatch) Room() int { return b.backend.pool.Threads() }

func (b *populationBatch) Load(populations []kernels.Population) error {
	b.populations = clonePopulations(populations)
	return nil
}

func (b *populationBatch) Save() ([]kernels.Population, error) {
	return clonePopulations(b.populations), nil
}

func clonePopulations(populations []kernels.Population) []kernels.Population {
	copies := make([]kernels.Population, len(populations))
	for i, p := range populations {
		copies[i] = p.Clone()
	}
	return copies
}

func (b *populationBatch) Run(steps []kernels.PopulationStep) ([][]kernels.PopulationTally, error) {
	tallies := make([][]kernels.PopulationTally, len(b.populations))
	for len(steps) > 0 {
		tables := b.priceAhead(steps)
		b.backend.pool.Run(len(b.populations), func(worker, i int) {
			if b.scratch[worker] == nil {
				b.scratch[worker] = b.rule.NewScratch()
			}
			p := &b.populations[i]
			for s, step := range steps[:len(tables)] {
				b.rule.Evolve(p, step.Time)
				tallies[i] = append(tallies[i], b.rule.Select(p, step.Guide, tables[s], b.scratch[worker]))
			}
		})
		steps = steps[len(tables):]
	}
	return tallies, nil
}

// priceAhead gives the cost tables of the first steps, as far as guidesAtOnce allows.
func (b *populationBatch) priceAhead(steps []kernels.PopulationStep) [][]kernels.CostTable {
	var changes []int // the steps that bring a new guide, and then the end
	end := 0
	for ; end < len(steps); end++ {
		if end == 0 || steps[end].Guide != steps[end-1].Guide {
			if len(changes) == guidesAtOnce {
				break
			}
			changes = append(changes, end)
		}
	}
	changes = append(changes, end)
	tables := make([][]kernels.CostTable, end)
	b.backend.pool.Run(len(changes)-1, func(_, i int) {
		shared := b.rule.CostTables(steps[changes[i]].Guide)
		for s := changes[i]; s < changes[i+1]; s++ {
			tables[s] = shared
		}
	})
	return tables
}

func (b *populationBatch) Close() error { return nil }
