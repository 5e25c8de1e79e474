package pool

import "sync/atomic"

// relay is the state of RunPasses.
type relay struct {
	task          func(worker, pass, tile int)
	passes, tiles int
	next          atomic.Int64 // counts through the tiles, pass after pass
	done          []tileCount
	news          signal
}

// tileCount is the passes that a tile has finished, on a cache line of its own.
type tileCount struct {
	atomic.Int64
	_ [120]byte
}

// RunPasses calls task for every tile in every pass, on at most so many threads. A tile
// starts a pass once it and its two neighbours have finished the one before. Passes thus
// overlap, and with two tiles a thread, a fast thread does not wait for a slow one.
func (p *Pool) RunPasses(threads, passes, tiles int, task func(worker, pass, tile int)) {
	p.turn.Lock()
	defer p.turn.Unlock()
	r := &p.relay
	if len(r.done) < tiles {
		r.done = make([]tileCount, tiles)
	}
	clear(r.done[:tiles])
	r.task, r.passes, r.tiles = task, passes, tiles
	r.next.Store(0)
	p.run(min(threads, tiles), p.relayTask)
	r.task = nil
}

// carry takes tiles in order. The earliest that is unfinished never waits, so all finish.
func (r *relay) carry(worker, _ int) {
	for {
		next := r.next.Add(1) - 1
		pass, tile := next/int64(r.tiles), int(next%int64(r.tiles))
		if pass >= int64(r.passes) {
			return
		}
		for i := max(0, tile-1); i < min(r.tiles, tile+2); i++ {
			r.news.await(func() bool { return r.done[i].Load() >= pass })
		}
		r.task(worker, int(pass), tile)
		r.done[tile].Add(1)
		r.news.announce()
	}
}
