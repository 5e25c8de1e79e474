package cpu

import (
	"fmt"
	"math"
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

// endPasses follows so many passes of at most the given steps.
func (w *wall) endPasses(passes, steps int) {
	if passes%2 == 1 {
		w.now, w.next = w.next, w.now
	}
	w.stepsLeft -= passes * steps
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

	moving            []*wall
	ends              []int // where each moving member ends on the line
	threads, shares   int
	passes, passSteps int

	orders []kernels.WallOrder
	rates  []float64

	// Method values, made once so that Advance allocates nothing.
	turnTask, measureTask func(worker, task int)
	shareTask             func(worker, pass, share int)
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
	for b.planPasses() {
		b.pool.RunPasses(b.threads, b.passes, b.shares, b.shareTask)
		for _, w := range b.moving {
			w.endPasses(b.passes, b.passSteps)
		}
	}
	b.orders, b.rates = orders, rates
	b.pool.Run(len(orders), b.measureTask)
	return nil
}

// planPasses drops the members that have arrived, and cuts up the rest until the next
// arrives. It reports whether any are left.
func (b *wallBatch) planPasses() bool {
	b.moving = slices.DeleteFunc(b.moving, func(w *wall) bool { return w.stepsLeft <= 0 })
	b.ends = b.ends[:0]
	length, steps := 0, math.MaxInt
	for _, w := range b.moving {
		length, steps = length+w.centre, min(steps, w.stepsLeft)
		b.ends = append(b.ends, length)
	}
	if length == 0 {
		return false
	}
	b.threads = min(b.pool.Threads(), max(1, length/leastShare))
	b.shares = crew{threads: b.threads}.tiles(length, tileSize)
	if b.threads > 1 && b.shares == b.threads && length/b.shares > tileSize/2 {
		b.shares *= 2 // so that a faster thread can do more
	}
	// A cut costs passSteps extra indices a step; a pass costs a copy.
	b.passSteps = mostPassSteps
	if b.shares > 1 && length/b.shares < tileSize/2 {
		b.passSteps = mostPassSteps / 2
	}
	b.passes = (steps-1)/b.passSteps + 1
	return true
}

func (b *wallBatch) advanceShare(worker, pass, share int) {
	length := b.ends[len(b.ends)-1]
	from, to := share*length/b.shares, (share+1)*length/b.shares
	for m, _ := slices.BinarySearch(b.ends, from+1); from < to; m++ {
		w := *b.moving[m] // a copy, brought up to this pass
		w.endPasses(pass, b.passSteps)
		start, end := b.ends[m]-w.centre, min(to, b.ends[m])
		b.tile(worker).advance(&w, from-start+1, end-start, min(b.passSteps, w.stepsLeft))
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
