package cpu

import (
	"math/rand/v2"
	"testing"

	"membrane/kernels"
)

func randomWords(n int) []uint64 {
	words, random := make([]uint64, n), rand.New(rand.NewPCG(1, uint64(n)))
	for i := range words {
		words[i] = random.Uint64()
	}
	return words
}

// innerLoops each prepare one call of a kernel's inner loop, and count the units of work in it.
func innerLoops() map[string]func(v *vectorSet) (call func(), units int) {
	const sites = 1024
	rows := newRows(5, sites+2+overrun)
	for _, row := range rows {
		copy(row, smoothStep(len(row)))
	}
	strings := func(v *vectorSet, chain kernels.StringChain) (rule *kernels.StringRule, header, body []uint64) {
		rule = kernels.NewStringRule(chain)
		v.speedUpStrings(rule)
		return rule, randomWords(rule.Words), randomWords(rule.Words)
	}
	loops := func(v *vectorSet) kernels.PopulationLoops {
		return v.populationRule(kernels.PopulationChain{Sites: 64}).PopulationLoops
	}
	words := func() []uint64 { return randomWords(len(kernels.BitTile{})) }
	return map[string]func(*vectorSet) (func(), int){
		"theta": func(v *vectorSet) (func(), int) { // pairs of sites
			rule := kernels.Wall{K: 0.02, Dt: 0.1}.Rule()
			dst, src := kernels.Folded{Theta: rows[0], Phi: rows[1]}, kernels.Folded{Theta: rows[2], Phi: rows[3]}
			return func() { v.stepTheta(&rule, dst, src, 1, sites) }, sites
		},
		"front": func(v *vectorSet) (func(), int) {
			rule := kernels.Front{K: 0.02, Dt: 0.1}.Rule()
			return func() { v.stepFront(&rule, rows[0], rows[2], 1, sites) }, sites
		},
		"saddle": func(v *vectorSet) (func(), int) {
			rule, tile := kernels.SweepRule{Hop: 0.4, Gain: 1e-3}, sweepTile{routine: v.sweep}
			all := kernels.SweepRows{Next: rows[0], Now: rows[2][:sites], W: rows[3], Rise: rows[4], Attraction: rows[1]}
			return func() { tile.step(&rule, &all, 0.5) }, sites
		},
		"exact": func(v *vectorSet) (func(), int) { // events, each in 256 replicas
			const events = 256
			rule, header, body := strings(v, kernels.StringChain{K: 0.02, Sites: sites})
			return func() { rule.Events(header, body[:4*sites], events, rule.Quartic, rule.Thinning) }, events
		},
		"brickwork": func(v *vectorSet) (func(), int) { // steps of a cell, each in 4 replicas
			const cells = 16
			rule, header, body := strings(v, kernels.StringChain{Brickwork: true, K: 0.02, Sites: cells * kernels.StringCell})
			inversions := []uint64{1, 0, 1, 1}
			return func() { rule.Steps(header, body, rule.Sites, inversions) }, cells * len(inversions)
		},
		"transpose": func(v *vectorSet) (func(), int) { // words, as in the next two
			loop, to, from := loops(v).Transpose, words(), words()
			return func() { loop((*kernels.BitTile)(to), (*kernels.BitTile)(from)) }, len(to)
		},
		"costs": func(v *vectorSet) (func(), int) {
			loop, row, table := loops(v).AddCosts, words(), new(kernels.CostTable)
			sums := make([]kernels.WallCosts, len(row))
			return func() { loop(sums, row, table) }, len(row)
		},
		"shift": func(v *vectorSet) (func(), int) {
			loop, to, row := loops(v).ShiftRow, words(), words()
			shifts := make([]int64, len(row))
			return func() { loop(to, row, row, row, shifts) }, len(row)
		},
	}
}

// BenchmarkInnerLoop times the loops alone, in the first cache. bench/estimate_arm64.py
// follows the same calls instruction by instruction, from startOfTrace on.
func BenchmarkInnerLoop(b *testing.B) {
	for kernel, prepare := range innerLoops() {
		for _, backend := range everyWay(b, 1) {
			b.Run(kernel+"/"+backend.vectors.name, func(b *testing.B) {
				call, units := prepare(backend.vectors)
				startOfTrace()
				for b.Loop() {
					call()
				}
				b.ReportMetric(float64(units), "units/op")
			})
		}
	}
}

//go:noinline
func startOfTrace() {}
