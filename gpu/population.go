//go:build cuda

package gpu

import (
	"cmp"

	"membrane/kernels"
)

var _ kernels.PopulationEngine = (*backend)(nil)

// populationBatch has a part on each device. A population stays on one.
type populationBatch struct {
	wave
	parts []*populationPart
}

// NewPopulationBatch implements kernels.PopulationEngine.
func (b *backend) NewPopulationBatch(chain kernels.PopulationChain) (kernels.PopulationBatch, error) {
	batch, rule := &populationBatch{wave: wave{backend: b}}, kernels.NewPopulationRule(chain)
	for _, d := range b.devices {
		p := &populationPart{sampler: newSampler(d, rule.Strings), shape: rule, prices: d.newArena()}
		batch.parts, batch.portions = append(batch.parts, p), append(batch.portions, &p.portion)
	}
	if err := b.onEach(func(i int, _ *device) error { return batch.parts[i].prepare(b.mostBytes()) }); err != nil {
		return nil, cmp.Or(err, batch.Close())
	}
	return batch, nil
}

func (b *populationBatch) Load(populations []kernels.Population) error {
	b.deal(len(populations))
	return b.each(func(i int) error { return b.parts[i].load(populations[b.parts[i].offset:][:b.parts[i].count]) })
}

func (b *populationBatch) Save() ([]kernels.Population, error) {
	populations := make([]kernels.Population, b.count())
	return populations, b.each(func(i int) error { return b.parts[i].save(populations[b.parts[i].offset:][:b.parts[i].count]) })
}

func (b *populationBatch) Run(steps []kernels.PopulationStep) ([][]kernels.PopulationTally, error) {
	tallies := make([][]kernels.PopulationTally, b.count())
	return tallies, b.each(func(i int) error { return b.parts[i].run(steps, tallies[b.parts[i].offset:]) })
}

func (b *populationBatch) Close() (err error) {
	for _, p := range b.parts {
		err = cmp.Or(err, p.prices.free(), p.close())
	}
	return err
}
