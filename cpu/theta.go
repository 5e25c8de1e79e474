package cpu

import (
	"fmt"
	"slices"
	"sync/atomic"

	"membrane/kernels"
)

// wall is a member of a batch. A pass reads now and writes next.
type wall struct {
	rule      kernels.ThetaRule
	centre    int // index of site 0
	now, next kernels.Folded
	stepsLeft int
}

func (w *wall) endPass(steps int) {
	w.now, w.next = w.next, w.now
	w.stepsLeft -= steps
}

// wallBatch advances its members in passes of a few dozen steps, which each tile
// does in cache. While every thread can have a short member to itself, they take
// turns from a queue and never wait for one another. The rest of the work is
// shared: in each pass the members are laid end to end and the line is cut into
// equal shares, so that even one member fills the threads.
type wallBatch struct {
	*Backend
	walls []*wall // by ID; nil once removed
	tiles []*tile // by worker

	queue  chan *wall
	ranDry atomic.Bool // a thread has found the queue empty

	moving    []*wall
	ends      []int // where each moving member ends on the line
	shares    int
	passSteps int

	orders []kernels.WallOrder
	rates  []float64

	// Method values, made once so that Advance allocates nothing.
	turnTask, shareTask, measureTask func(worker, task int)
}

// NewWallBatch implements kernels.ThetaEngine.
func (b *Backend) NewWallBatch() (kernels.WallBatch, error) {
	batch := &wallBatch{Backend: b, tiles: make([]*tile, b.pool.Threads())}
	batch.turnTask, batch.shareTask, batch.measureTask = batch.takeTurns, batch.advanceShare, batch.measure
	return batch, nil
}

func (b *wallBatch) Add(member kernels.Wall) (int, error) {
	size := len(member.Start.Theta)
	if size < 2 || len(member.Start.Phi) != size {
		return 0, fmt.Errorf("a wall needs θ and φ of one length, at least 2; got %d and %d", size, len(member.Start.Phi))
	}
	w := &wall{rule: member.Rule(), centre: size - 1}
	w.now, w.next = newBuffers(size)
	copyFields(w.now, 0, member.Start, 0, size)
	copyFields(w.next, 0, member.Start, 0, 1)

	id := slices.Index(b.walls, nil)
	if id < 0 {
		id, b.walls = len(b.walls), append(b.walls, nil)
	}
	b.walls[id] = w
	return id, nil
}

func (b *wallBatch) member(id int) (*wall, error) {
	if id < 0 || id >= len(b.walls) || b.walls[id] == nil {
		return nil, fmt.Errorf("the batch has no member %d", id)
	}
	return b.walls[id], nil
}

func (b *wallBatch) Advance(orders []kernels.WallOrder, rates []float64) error {
	b.moving = b.moving[:0]
	for _, order := range orders {
		w, err := b.member(order.ID)
		if err != nil {
			return err
		}
		w.stepsLeft = order.Steps
		b.moving = append(b.moving, w)
	}
	b.runQueue()
	for b.planPass() {
		b.pool.Run(b.shares, b.shareTask)
		for _, w := range b.moving {
			w.endPass(b.passSteps)
		}
	}
	b.orders, b.rates = orders, rates
	b.pool.Run(len(orders), b.measureTask)
	return nil
}

// planPass drops the members that have arrived and cuts up the rest. It reports
// whether any are left.
func (b *wallBatch) planPass() bool {
	b.moving = slices.DeleteFunc(b.moving, func(w *wall) bool { return w.stepsLeft <= 0 })
	b.ends = b.ends[:0]
	length := 0
	for _, w := range b.moving {
		length += w.centre
		b.ends = append(b.ends, length)
	}
	if length == 0 {
		return false
	}
	threads := min(b.pool.Threads(), max(1, length/leastShare))
	b.shares = threads * ((length + threads*tileSize - 1) / (threads * tileSize))
	// A cut costs passSteps extra indices a step; a pass costs a copy and a meeting of threads.
	b.passSteps = mostPassSteps
	if b.shares > 1 && length/b.shares < tileSize/2 {
		b.passSteps = mostPassSteps / 2
	}
	return true
}

func (b *wallBatch) advanceShare(worker, share int) {
	length := b.ends[len(b.ends)-1]
	from, to := share*length/b.shares, (share+1)*length/b.shares
	for m, _ := slices.BinarySearch(b.ends, from+1); from < to; m++ {
		w := b.moving[m]
		start, end := b.ends[m]-w.centre, min(to, b.ends[m])
		b.tile(worker).advance(w, from-start+1, end-start, min(b.passSteps, w.stepsLeft))
		from = end
	}
}

func (b *wallBatch) tile(worker int) *tile {
	if b.tiles[worker] == nil {
		b.tiles[worker] = newTile(b.vectors)
	}
	return b.tiles[worker]
}

func (b *wallBatch) measure(_, order int) {
	if !b.orders[order].Measure {
		return
	}
	w := b.walls[b.orders[order].ID]
	w.now.Mirror(w.centre)
	b.vectors.ratesOfTheta(&w.rule, w.next, w.now, 1, w.centre)
	b.rates[order] = kernels.SumRates(window(w.next, 0, w.centre+1))
}

func (b *wallBatch) Fields(id int) (kernels.Folded, error) {
	w, err := b.member(id)
	if err != nil {
		return kernels.Folded{}, err
	}
	f := window(w.now, 0, w.centre+1)
	return kernels.Folded{Theta: slices.Clone(f.Theta), Phi: slices.Clone(f.Phi)}, nil
}

func (b *wallBatch) Remove(id int) error {
	_, err := b.member(id)
	if err == nil {
		b.walls[id] = nil
	}
	return err
}

func (b *wallBatch) Close() error {
	b.walls, b.moving = nil, nil
	return nil
}
