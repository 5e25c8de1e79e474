package cpu

import (
	"slices"
	"testing"

	"membrane/kernels"
)

// On a long window the assembly draws places ahead, and must still leave the clock where the definition does.
func TestExactEventsOnLongWindows(t *testing.T) {
	for _, b := range everyWay(t, 1)[1:] {
		for _, chain := range []kernels.StringChain{{K: 0.02, Sites: 40_000}, {K: 3, Sites: 20_001}} {
			rule := kernels.NewStringRule(chain)
			want, got := randomWords(rule.Words), randomWords(rule.Words)
			for _, events := range []int{0, 1, 31, 32, 33, 34, 35, 36, 37, 63, 64, 65, 66, 67, 200_000, 200_001} {
				body := rule.Words - 4*chain.Sites
				rule.Events(want, want[body:], events, rule.Quartic, rule.Thinning)
				b.vectors.exactEvents(got, got[body:], events, rule.Quartic, rule.Thinning)
				if !slices.Equal(got, want) {
					t.Fatalf("%v differs after %d events at K = %g", b.vectors, events, chain.K)
				}
			}
		}
	}
}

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
