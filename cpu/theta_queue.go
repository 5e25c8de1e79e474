package cpu

const (
	// turnUpdates is about the least work in a turn, in folded sites times steps.
	turnUpdates = 1 << 17
	// longestQueued keeps a turn short enough for the others to wait out at the end.
	longestQueued = 4 * tileSize
)

// runQueue advances the short members until a thread would be left without one.
func (b *wallBatch) runQueue() {
	if cap(b.queue) < len(b.moving) {
		b.queue = make(chan *wall, len(b.moving))
	}
	for _, w := range b.moving {
		if w.stepsLeft > 0 && w.centre <= longestQueued {
			b.queue <- w
		}
	}
	if threads := b.pool.Threads(); len(b.queue) >= threads {
		b.ranDry.Store(false)
		b.pool.Run(threads, b.turnTask)
	}
	for len(b.queue) > 0 {
		<-b.queue
	}
}

func (b *wallBatch) takeTurns(worker, _ int) {
	for !b.ranDry.Load() {
		select {
		case w := <-b.queue:
			if b.tile(worker).turn(w); w.stepsLeft > 0 {
				b.queue <- w
			}
		default:
			b.ranDry.Store(true)
		}
	}
}

// turn takes a whole member through one or more passes.
func (t *tile) turn(w *wall) {
	tiles := (w.centre + tileSize - 1) / tileSize
	for updates := 0; updates < turnUpdates && w.stepsLeft > 0; updates += w.centre * mostPassSteps {
		steps := min(mostPassSteps, w.stepsLeft)
		for i := range tiles {
			t.advance(w, i*w.centre/tiles+1, (i+1)*w.centre/tiles, steps)
		}
		w.endPasses(1, steps)
	}
}
