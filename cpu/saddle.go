package cpu

import (
	"fmt"
	"slices"

	"membrane/kernels"
)

// saddle is a member of a batch. A pass reads Row and writes next.
type saddle struct {
	kernels.History
	schedule kernels.Schedule
	next     []float64
	freeEnds bool
}

// saddleBatch sweeps its members in passes that end with an interval at the latest.
type saddleBatch struct {
	*Backend
	members []*saddle    // by ID; nil once removed
	tiles   []*sweepTile // by worker
}

// NewSaddleBatch implements kernels.SaddleEngine.
func (b *Backend) NewSaddleBatch() (kernels.SaddleBatch, error) {
	return &saddleBatch{Backend: b, tiles: make([]*sweepTile, b.pool.Threads())}, nil
}

func (b *saddleBatch) Add(s kernels.Saddle) (int, error) {
	if err := s.Check(); err != nil {
		return 0, err
	}
	b.members = append(b.members, &saddle{s.Start, s.Schedule(), make([]float64, len(s.Start.Row)), s.FreeEnds})
	return len(b.members) - 1, nil
}

func (b *saddleBatch) member(id int) (*saddle, error) {
	if id < 0 || id >= len(b.members) || b.members[id] == nil {
		return nil, fmt.Errorf("the batch has no member %d", id)
	}
	return b.members[id], nil
}

func (b *saddleBatch) Advance(orders []kernels.SweepOrder, residuals []float64) error {
	sites := make([]int, len(orders))
	for i, order := range orders {
		m, err := b.member(order.ID)
		if err != nil {
			return err
		}
		if err := m.schedule.Check(order); err != nil {
			return err
		}
		sites[i] = len(m.Row)
	}
	b.eachChain(sites, sweepLeast, sweepTileSites, func(i int, c crew) {
		m := b.members[orders[i].ID]
		b.sweep(m, orders[i], c)
		if orders[i].To == m.schedule.Steps() {
			residuals[i] = m.mix(orders[i].Momentum, c)
		}
	})
	return nil
}

func (b *saddleBatch) sweep(m *saddle, order kernels.SweepOrder, c crew) {
	sites := len(m.Row)
	tiles := c.tiles(sites, sweepTileSites)
	pass := sweepPass{saddle: m, to: order.From}
	task := func(worker, tile int) {
		if b.tiles[worker] == nil {
			b.tiles[worker] = newSweepTile(b.vectors)
		}
		b.tiles[worker].advance(&pass, tile*sites/tiles, (tile+1)*sites/tiles)
	}
	for pass.to < order.To {
		pass.from, pass.interval = pass.to, m.schedule.At(pass.to)
		pass.to = min(order.To, int(m.schedule[pass.interval].To))
		if tiles > 1 {
			pass.to = min(pass.to, pass.from+sweepPassSteps)
		}
		c.run(tiles, task)
		m.Row, m.next = m.next, m.Row
	}
}

func (m *saddle) mix(momentum float64, c crew) float64 {
	size := len(m.Guess)
	residuals := make([]float64, c.threads)
	c.run(c.threads, func(_, part int) {
		residuals[part] = m.Mix(part*size/c.threads, (part+1)*size/c.threads, momentum)
	})
	for i := range m.Row {
		m.Row[i] = float64(m.Swept[i])
	}
	return slices.Max(residuals)
}

func (b *saddleBatch) History(id int) (kernels.History, error) {
	m, err := b.member(id)
	if err != nil {
		return kernels.History{}, err
	}
	return m.History, nil
}

func (b *saddleBatch) Remove(id int) error {
	_, err := b.member(id)
	if err == nil {
		b.members[id] = nil
	}
	return err
}

func (b *saddleBatch) Close() error {
	b.members = nil
	return nil
}
