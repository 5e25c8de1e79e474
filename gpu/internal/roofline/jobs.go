//go:build cuda

package main

import (
	"cmp"
	"math"

	"membrane/kernels"
)

// sample is the launches for a part of a job. The whole has `scale` times its blocks and its work.
type sample struct {
	launches    []launch
	work, scale float64
}

type job struct {
	name       string
	eightCores float64 // eight times the rate of one core with AVX-512
	sample     func(card) (sample, error)
}

func jobs() []job {
	full := func(brickwork bool, sites int) kernels.StringChain {
		return kernels.StringChain{Brickwork: brickwork, K: 0.02, Sites: sites, FairTo: sites, Looks: 1}
	}
	front := func(brickwork bool, k float64, depth, sites int) kernels.StringChain {
		return kernels.StringChain{
			Brickwork: brickwork, K: k, Sites: sites, FairTo: depth + 20, Depth: depth, Looks: 1, Tally: kernels.TallyFronts,
		}
	}
	crowded := full(true, 16_384)
	crowded.K = 0.1
	type leg = kernels.StringLeg
	return append([]job{
		{"θ, 10 × 1201 sites", 8e9, stencil(walls(10), 1201, 0, 128)},
		{"θ, 180,001 sites", 8e9, stencil(walls(1), 180_001, 4, 256)},
		{"front, 4000 sites", 3e10, stencil(fronts, 4000, 0, 768)},
		{"front, 2,000,000 sites", 3e10, stencil(fronts, 2_000_000, 1, 256)},
		{"saddle, 1200 sites", 5.6e9, stencil(saddle, 1200, 0, 384)},
		{"saddle, 400,000 sites", 5.6e9, stencil(saddle, 400_000, 1, 256)},
		{"exact, 16 sites", 6e10, ensemble(full(false, 16), 0, 256, leg{Epochs: 4})},
		{"exact, 1024 sites", 6e10, ensemble(full(false, 1024), 0, 8, leg{Epochs: 1})},
		{"exact, 1024 sites, a look every epoch", 6e10, ensemble(full(false, 1024), 0, 8, leg{Epochs: 1, Look: true})},
		{"exact, 4096 sites", 6e10, ensemble(full(false, 4096), 0, 8, leg{Epochs: 1})},
		{"exact, 102,400 sites", 2.4e10, ensemble(full(false, 102_400), 0, 1, leg{Epochs: 1})},
		{"exact, butterfly, 32 blocks", 6e10, ensemble(front(false, 0.1, 184, 260), 32, 8, leg{Epochs: 7, Follow: true})},
		{"exact, butterfly", 6e10, ensemble(front(false, 0.1, 184, 260), 0, 8, leg{Epochs: 7, Follow: true})},
		{"brickwork, 1024 sites", 1.8e11, ensemble(full(true, 1024), 0, 64, leg{Epochs: 4})},
		{"brickwork, 1024 sites, a look every epoch", 1.8e11, ensemble(full(true, 1024), 0, 1024, leg{Epochs: 1, Look: true})},
		{"brickwork, K = 0.1, 16,384 sites", 5e10, ensemble(crowded, 0, 4, leg{Epochs: 1})},
		{"brickwork, 102,400 sites", 1.8e11, ensemble(full(true, 102_400), 0, 4, leg{Epochs: 1})},
		{"brickwork, butterfly, 64 blocks", 1.8e11, ensemble(front(true, 0.002, 6064, 7000), 64, 8, leg{Epochs: 32, Follow: true})},
	}, populationJobs()...)
}

// advancer makes steps with so many sites, and returns the site updates in each.
type advancer func(b kernels.Backend, sites, steps int) (updates int, err error)

// stencil runs on so many multiprocessors with their share of the sites, or with 0 on the whole card.
func stencil(advance advancer, sites, multiprocessors, steps int) func(card) (sample, error) {
	return func(c card) (s sample, err error) {
		used := cmp.Or(multiprocessors, int(c.multiprocessors))
		s.scale = c.multiprocessors / float64(used)
		s.launches, err = emulate(c, used, func(b kernels.Backend, _ func() error) error {
			updates, err := advance(b, int(float64(sites)/s.scale), steps)
			s.work = float64(updates * steps)
			return err
		})
		return s, err
	}
}

func walls(members int) advancer {
	return func(b kernels.Backend, sites, steps int) (int, error) {
		batch, err := b.NewWallBatch()
		if err != nil {
			return 0, err
		}
		orders := make([]kernels.WallOrder, members)
		for i := 0; i < members && err == nil; i++ {
			orders[i].Steps = steps
			orders[i].ID, err = batch.Add(kernels.Wall{K: 0.01, V: 0.1, Dt: 0.1, Start: kernels.SharpWall(sites / 2)})
		}
		return members * sites, cmp.Or(err, batch.Advance(orders, make([]float64, members)), batch.Close())
	}
}

func fronts(b kernels.Backend, sites, steps int) (int, error) {
	return sites, b.AdvanceFronts([]kernels.Front{{K: 0.1, Dt: 0.1, Steps: steps, Rho: make([]float64, sites)}})
}

func saddle(b kernels.Backend, sites, steps int) (int, error) {
	batch, err := b.NewSaddleBatch()
	if err != nil {
		return 0, err
	}
	field := make([]float32, 2*sites)
	id, err := batch.Add(kernels.Saddle{
		K: 0.1, Intervals: []kernels.Interval{{Steps: steps + 1, Dt: 0.1}},
		Start: kernels.History{Guess: field, Plain: field, Swept: field, Row: make([]float64, sites)},
	})
	return sites, cmp.Or(err, batch.Advance([]kernels.SweepOrder{{ID: id, To: steps}}, []float64{0}), batch.Close())
}

// batcher opens a batch, and tells its room. With a count above 0 it also runs so many items,
// counting from begin on, and returns the work of each.
type batcher func(b kernels.Backend, count int, begin func() error) (room int, work float64, err error)

// wave runs one multiprocessor's share of so many items, or with 0 of a full wave, but no
// more than `most`. Integer kernels count alike on all cards, so the first stands for all.
func wave(run batcher, items, most int) func(card) (sample, error) {
	var s sample
	var count int
	return func(c card) (sample, error) {
		all := items
		_, err := emulate(c, int(c.multiprocessors), func(b kernels.Backend, begin func() error) error {
			room, _, err := run(b, 0, begin)
			all = cmp.Or(all, room)
			return err
		})
		if err == nil && count == 0 {
			count = min(most, int(math.Ceil(float64(all)/c.multiprocessors)))
			s.launches, err = emulate(c, 1, func(b kernels.Backend, begin func() error) error {
				_, work, err := run(b, count, begin)
				s.work = work * float64(count)
				return err
			})
		}
		s.scale = float64(all) / float64(count)
		return s, err
	}
}

func ensemble(chain kernels.StringChain, blocks, most int, leg kernels.StringLeg) func(card) (sample, error) {
	rule := kernels.NewStringRule(chain)
	return wave(func(b kernels.Backend, count int, begin func() error) (int, float64, error) {
		batch, err := b.NewStringBatch(chain)
		if err != nil {
			return 0, 0, err
		}
		if count > 0 {
			// A brickwork batch learns the width of its windows in its first epoch.
			var first []kernels.StringLeg
			if chain.Brickwork {
				first = []kernels.StringLeg{{Epochs: 1}}
			}
			err = cmp.Or(batch.Start(0, 1, count), batch.Run(first), begin(), batch.Run([]kernels.StringLeg{leg}))
		}
		return batch.Room(), float64(rule.Replicas*chain.Sites*leg.Epochs) * rule.Epoch, cmp.Or(err, batch.Close())
	}, blocks, most)
}
