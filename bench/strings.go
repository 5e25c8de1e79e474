package bench

import (
	"cmp"

	"membrane/kernels"
)

const (
	stringK      = 0.02
	peerReplicas = 256
)

// startsFull lays the occupied sites in stripes. They fill half of the chain from end to
// end, so no stretch of it can be skipped.
func startsFull(site int) bool { return (site+32)/64%2 == 0 }

// filledWorkload runs a striped chain on, for the given time in each unit.
func filledWorkload(brickwork bool, sites, blocks, time int) workload {
	chain := kernels.StringChain{Brickwork: brickwork, Sites: sites}
	for site := range sites {
		if startsFull(site) {
			chain.Ones = append(chain.Ones, site)
		}
	}
	w := stringWorkload(chain, blocks, time, false)
	w.peerKind, w.peerArgs, w.peerLength = "strings", []any{stringK, sites, peerReplicas}, time
	return w
}

// spreadingWorkload's unit takes two occupied sites at the centre until their fronts have
// covered most of the chain. Its work counts the empty sites too.
func spreadingWorkload(brickwork bool, blocks int) workload {
	w := stringWorkload(kernels.StringChain{Brickwork: brickwork, Sites: 1024, Ones: []int{511, 512}}, blocks, 1000, true)
	w.kernel += "-spreading"
	return w
}

func stringWorkload(chain kernels.StringChain, blocks, time int, afresh bool) workload {
	chain.K, chain.Looks = stringK, 1
	rule := kernels.NewStringRule(chain)
	replicas, epochs := blocks*rule.Replicas, int(float64(time)/rule.Epoch)
	start := func(backend kernels.Backend) (trial, error) {
		batch, err := backend.NewStringBatch(chain)
		if err != nil {
			return nil, err
		}
		run := func(units int) (err error) {
			if !afresh {
				return batch.Run([]kernels.StringLeg{{Epochs: units * epochs}})
			}
			for ; units > 0 && err == nil; units-- {
				if err = batch.Start(0, 1, blocks); err == nil {
					err = batch.Run([]kernels.StringLeg{{Epochs: epochs}})
				}
			}
			return err
		}
		// The value is the mean number of occupied sites between the stripes.
		measure := func() (answer, error) {
			sums := make([]int64, rule.SlotLength(blocks))
			err := cmp.Or(batch.Run([]kernels.StringLeg{{Look: true}}), batch.Drain(sums))
			a := answer{digest: digest(sums)}
			for site := range chain.Sites {
				if !startsFull(site) {
					a.value += float64(sums[8*site]) / float64(replicas)
				}
			}
			return a, err
		}
		if err := batch.Start(0, 1, blocks); err != nil {
			return nil, cmp.Or(err, batch.Close())
		}
		return hooks{run, measure, batch.Close}, nil
	}
	w := workload{kernel: "exact", sites: chain.Sites, batch: replicas, unit: "replicas·sites·time/s", start: start}
	if w.work = float64(replicas * chain.Sites * time); chain.Brickwork {
		w.kernel = "brickwork"
	}
	return w
}
