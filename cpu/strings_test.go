package cpu

import (
	"testing"

	"membrane/kernels"
)

// BenchmarkStrings runs a half-filled chain of 1024 sites at K = 0.02 on one thread,
// with its start and one measurement.
func BenchmarkStrings(b *testing.B) {
	const sites, time = 1024, 1000
	for _, sampler := range []string{"exact", "brickwork"} {
		for _, backend := range everyWay(b, 1) {
			b.Run(sampler+"/"+backend.vectors.String(), func(b *testing.B) {
				chain := kernels.StringChain{Brickwork: sampler == "brickwork", K: 0.02, Sites: sites, FairTo: sites, Looks: 1}
				rule := kernels.NewStringRule(chain)
				batch, err := backend.NewStringBatch(chain)
				must(b, err)
				schedule := []kernels.StringLeg{{Epochs: int(time / rule.Epoch), Look: true}}
				for number := int64(0); b.Loop(); number++ {
					must(b, batch.Start(number, 1, 1))
					must(b, batch.Run(schedule))
				}
				b.ReportMetric(float64(b.N*rule.Replicas*sites*time)/b.Elapsed().Seconds(), "replica·site·time/s")
			})
		}
	}
}
