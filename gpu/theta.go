//go:build cuda

package gpu

import (
	"cmp"
	"fmt"

	"membrane/kernels"
)

// maxIndices keeps the kernel's indices within 32 bits.
const maxIndices = 1 << 30

// pair is θ and φ at one index.
type pair struct{ theta, phi float64 }

// wallMember is a member's state on its device. Launches read one copy of the
// fields and write the other, and an Advance ends in the current one.
type wallMember struct {
	home           *wallShare
	memory         *arena
	current, spare buffer[pair]
	rule           kernels.ThetaRule
}

// wallBatch shares members among the devices. A member stays where it was put.
type wallBatch struct {
	backend *backend
	shares  []*wallShare // by device
	roster[*wallMember]
}

func (b *backend) NewWallBatch() (kernels.WallBatch, error) {
	batch := &wallBatch{backend: b}
	for _, d := range b.devices {
		// The driver may load a kernel only at its first use, when memory could be full.
		if err := cmp.Or(d.prepare(thetaRates), d.prepare(thetaTotal)); err != nil {
			return nil, err
		}
		batch.shares = append(batch.shares, &wallShare{device: d, memory: d.newArena()})
	}
	return batch, nil
}

// Add tries first the device that would be quickest over a step of all its
// members, since each Advance waits for the slowest.
func (b *wallBatch) Add(wall kernels.Wall) (int, error) {
	indices := len(wall.Start.Theta)
	if indices < 2 || indices != len(wall.Start.Phi) || indices > maxIndices {
		return 0, refusal{fmt.Errorf("a wall needs θ and φ of one length from 2 to %d, not %d and %d", maxIndices, indices, len(wall.Start.Phi))}
	}
	load := func(s *wallShare) float64 { return float64(s.indices+indices) / s.device.fp64Rate() }
	return enrol(&b.roster, b.shares, load, func(s *wallShare) (*wallMember, error) { return s.add(wall) })
}

func (b *wallBatch) Advance(orders []kernels.WallOrder, rates []float64) error {
	tasks := map[*wallShare][]wallTask{}
	ordered := map[int]bool{}
	for i, order := range orders {
		m, err := b.member(order.ID)
		if err != nil {
			return err
		}
		if ordered[order.ID] {
			return fmt.Errorf("member %d has two orders", order.ID)
		}
		ordered[order.ID] = true
		task := wallTask{wallMember: m, steps: order.Steps}
		if order.Measure {
			task.rate = &rates[i]
		}
		tasks[m.home] = append(tasks[m.home], task)
	}
	return b.backend.onEach(func(i int, _ *device) error { return b.shares[i].carryOut(tasks[b.shares[i]]) })
}

func (b *wallBatch) Fields(id int) (kernels.Folded, error) {
	m, err := b.member(id)
	if err != nil {
		return kernels.Folded{}, err
	}
	pairs := make([]pair, m.current.len)
	if err := m.current.download(pairs); err != nil {
		return kernels.Folded{}, err
	}
	fields := kernels.Folded{Theta: make([]float64, len(pairs)), Phi: make([]float64, len(pairs))}
	for i, p := range pairs {
		fields.Theta[i], fields.Phi[i] = p.theta, p.phi
	}
	return fields, nil
}

func (b *wallBatch) Remove(id int) error {
	m, err := b.member(id)
	if err != nil {
		return err
	}
	delete(b.members, id)
	m.home.members--
	m.home.indices -= m.current.len
	return m.memory.free()
}

func (b *wallBatch) Close() (err error) {
	for id := range b.members {
		err = cmp.Or(err, b.Remove(id))
	}
	for _, share := range b.shares {
		err = cmp.Or(err, share.memory.free())
	}
	return err
}
