//go:build cuda

package gpu

import "membrane/internal/support/machine"

// waveBytes bounds the blocks in flight on one device. A checkpoint must write them, and
// eight times this takes well under Slurm's two minutes.
const waveBytes = 1 << 30

// mostBytes is what each device may have in flight: on the host, a checkpoint makes three
// copies of all of it, which get a quarter of the memory.
func (b *backend) mostBytes() int { return min(waveBytes, int(machine.Memory())/12/len(b.devices)) }

// room is how many of the wanted items a device should hold. Each has so many bytes
// to save, and needs up to three times as many again beside those.
func (d *device) room(wanted, bytes, mostBytes int) (int, error) {
	free, err := d.freeMemory()
	return max(1, min(wanted, min(int(free/4), mostBytes)/bytes)), err
}

// portion is the items offset…offset+count−1 of a batch, on a device that has room for so many.
type portion struct{ room, offset, count int }

// wave deals a batch's items out to the devices in order, in proportion to their room.
type wave struct {
	backend  *backend
	portions []*portion
}

func (w wave) Room() (room int) {
	for _, p := range w.portions {
		room += p.room
	}
	return room
}

func (w wave) count() int {
	last := w.portions[len(w.portions)-1]
	return last.offset + last.count
}

func (w wave) deal(count int) {
	room, dealt := 0, 0
	for _, p := range w.portions {
		room += p.room
		p.offset, p.count = dealt, room*count/w.Room()-dealt
		dealt += p.count
	}
}

// each calls f at once for the devices that have items.
func (w wave) each(f func(i int) error) error {
	return w.backend.onEach(func(i int, _ *device) error {
		if w.portions[i].count == 0 {
			return nil
		}
		return f(i)
	})
}
