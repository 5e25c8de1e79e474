package conformance

import (
	"cmp"
	"fmt"

	"membrane/kernels"
)

// stringOutcome is the tallies of two waves of blocks, and the last wave's state.
type stringOutcome struct {
	Sums   []int64
	Blocks []uint64
}

func stringCases() (cases []Case) {
	type chain = kernels.StringChain
	const purity, fronts = kernels.TallyClear, kernels.TallyFronts
	for _, brickwork := range []bool{false, true} {
		add := func(name string, blocks int, c chain) {
			c.Brickwork, c.Seed = brickwork, 1<<63+uint64(len(cases))
			cases = append(cases, stringCase(name, blocks, c))
		}
		for _, sites := range []int{2, 3, 4, 9} {
			add(fmt.Sprintf("%d sites", sites), 3, chain{K: 0.6, Sites: sites, Ones: []int{1}})
		}
		add("more blocks than a warp holds", 11, chain{K: 0.3, Sites: 12, Ones: []int{5, 6}})
		add("no interaction", 1, chain{Sites: 128, Ones: []int{0, 127}})
		add("a string far from the ends", 2, chain{K: 0.03, Sites: 900, Origin: 384, Ones: []int{383, 384, 390}})
		add("one more than a cell, at large K", 2, chain{K: 3, Sites: 129, FairFrom: 3, FairTo: 129})
		add("purity", 9, chain{K: 0.2, Sites: 141, FairFrom: 127, FairTo: 141, Tally: purity})
		add("empty replicas", 20, chain{K: 0.2, Sites: 6, FairFrom: 5, FairTo: 6, Tally: purity})
		add("empty blocks", 2, chain{K: 0.2, Sites: 6})
		add("a moving window", 2, chain{K: 0.5, Sites: 300, FairTo: 130, Ones: []int{290}, Depth: 100, Tally: fronts})
	}
	long := chain{Brickwork: true, K: 0.05, Sites: 8300, FairTo: 8300}
	return append(cases, stringCase("more cells than threads", 1, long))
}

// stringCase runs two waves. The second passes through Save and Load half-way.
func stringCase(name string, blocks int, chain kernels.StringChain) Case {
	sampler := "exact"
	if chain.Brickwork {
		sampler = "brickwork"
	}
	chain.Looks = 2
	epoch := kernels.NewStringRule(chain).Epoch
	ahead := 0.3 * epoch
	if chain.Brickwork {
		ahead = min(epoch-kernels.BrickworkStep, 3*kernels.BrickworkStep)
	}
	legs := []kernels.StringLeg{{Look: true, Ahead: ahead}, {Epochs: 2, Look: true, Slot: 1}}
	if chain.Tally == kernels.TallyFronts {
		chain.Looks = 1
		legs = []kernels.StringLeg{{Follow: true, Look: true}, {Epochs: 3, Follow: true, Look: true}}
	}
	return Case{"strings", sampler + ", " + name, func(backend kernels.Backend) (any, error) {
		batch, err := backend.NewStringBatch(chain)
		if err != nil {
			return nil, err
		}
		out := stringOutcome{Sums: make([]int64, chain.Looks*kernels.NewStringRule(chain).SlotLength(blocks))}
		save := func() (err error) {
			out.Blocks, err = batch.Save()
			return err
		}
		for _, step := range []func() error{
			func() error { return batch.Start(7, 1, 1) },
			func() error { return batch.Run(legs[:1]) },
			func() error { return batch.Drain(out.Sums) },
			func() error { return batch.Start(1<<40, 3, blocks) },
			func() error { return batch.Run([]kernels.StringLeg{{Epochs: 1}}) },
			save,
			func() error { return batch.Load(out.Blocks) },
			func() error { return batch.Run(legs) },
			func() error { return batch.Drain(out.Sums) },
			save,
		} {
			if err = step(); err != nil {
				break
			}
		}
		return out, cmp.Or(err, batch.Close())
	}}
}
