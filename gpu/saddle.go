//go:build cuda

package gpu

import (
	"cmp"
	"fmt"

	"membrane/kernels"
)

// saddleMember is a member's state on its device, laid out as Tile in saddle.cu says.
type saddleMember struct {
	home     *saddleShare
	memory   *arena
	schedule kernels.Schedule
	freeEnds bool
	rules    buffer[kernels.SweepRule]
	fields   buffer[float32]
	rows     buffer[float64]
}

func (m *saddleMember) sites() int { return m.rows.len / 2 }

// cost is the number of site updates in a sweep.
func (m *saddleMember) cost() float64 { return float64(m.sites()) * float64(m.schedule.Steps()) }

// transfer moves a history to or from the device.
func (m *saddleMember) transfer(h kernels.History, field func(buffer[float32], []float32) error, row func(buffer[float64], []float64) error) error {
	for i, values := range [][]float32{h.Guess, h.Plain, h.Swept} {
		if err := field(m.fields.slice(i*len(values), m.fields.len), values); err != nil {
			return err
		}
	}
	return row(m.rows, h.Row)
}

// saddleBatch shares members among the devices. A member stays where it was put.
type saddleBatch struct {
	backend *backend
	shares  []*saddleShare // by device
	roster[*saddleMember]
}

func (b *backend) NewSaddleBatch() (kernels.SaddleBatch, error) {
	batch := &saddleBatch{backend: b}
	for _, d := range b.devices {
		// The driver may load a kernel only at its first use, when memory could be full.
		if err := cmp.Or(d.prepare(saddleSweep), d.prepare(saddleMix)); err != nil {
			return nil, err
		}
		batch.shares = append(batch.shares, &saddleShare{device: d, memory: d.newArena()})
	}
	return batch, nil
}

// Add tries first the device that has the least to do.
func (b *saddleBatch) Add(s kernels.Saddle) (int, error) {
	if err := s.Check(); err != nil {
		return 0, err
	}
	if len(s.Start.Row) > maxIndices || len(s.Intervals) > maxIndices {
		return 0, refusal{fmt.Errorf("a history on a GPU has at most %d sites and as many intervals", maxIndices)}
	}
	load := func(s *saddleShare) float64 { return s.cost / s.device.fp64Rate() }
	return enrol(&b.roster, b.shares, load, func(share *saddleShare) (*saddleMember, error) { return share.add(s) })
}

func (b *saddleBatch) Advance(orders []kernels.SweepOrder, residuals []float64) error {
	tasks := map[*saddleShare][]sweepTask{}
	for i, order := range orders {
		m, err := b.member(order.ID)
		if err != nil {
			return err
		}
		if err := m.schedule.Check(order); err != nil {
			return err
		}
		tasks[m.home] = append(tasks[m.home], sweepTask{m, order, &residuals[i]})
	}
	return b.backend.onEach(func(i int, _ *device) error { return b.shares[i].carryOut(tasks[b.shares[i]]) })
}

func (b *saddleBatch) History(id int) (kernels.History, error) {
	m, err := b.member(id)
	if err != nil {
		return kernels.History{}, err
	}
	field := func() []float32 { return make([]float32, m.fields.len/3) }
	h := kernels.History{Guess: field(), Plain: field(), Swept: field(), Row: make([]float64, m.sites())}
	return h, m.transfer(h, buffer[float32].download, buffer[float64].download)
}

func (b *saddleBatch) Remove(id int) error {
	m, err := b.member(id)
	if err != nil {
		return err
	}
	delete(b.members, id)
	m.home.tiles -= sparingSweep.tiles(m.sites())
	m.home.cost -= m.cost()
	return m.memory.free()
}

func (b *saddleBatch) Close() (err error) {
	for id := range b.members {
		err = cmp.Or(err, b.Remove(id))
	}
	for _, share := range b.shares {
		err = cmp.Or(err, share.memory.free())
	}
	return err
}
