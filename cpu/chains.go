package cpu

// crew is the threads that work on one chain: the whole pool, or one worker.
type crew struct {
	threads int
	run     func(tasks int, task func(worker, task int))
	// runPasses is as in pool.Pool.
	runPasses func(threads, passes, tiles int, task func(worker, pass, tile int))
}

// alone is a crew of one worker.
type alone int

func (a alone) run(tasks int, task func(worker, task int)) {
	for t := range tasks {
		task(int(a), t)
	}
}

func (a alone) runPasses(_, passes, tiles int, task func(worker, pass, tile int)) {
	for i := range passes * tiles {
		task(int(a), i/tiles, i%tiles)
	}
}

// eachChain calls advance once for each chain, given their lengths. A chain has
// the whole pool when that keeps more threads busy than a thread a chain would,
// or when it fills a tile on every thread anyway. Fewer than least sites do not
// repay a thread.
func (b *Backend) eachChain(sites []int, least, tile int, advance func(chain int, c crew)) {
	var narrow []int
	for chain, n := range sites {
		threads := min(b.pool.Threads(), n/least)
		if threads > len(sites) || threads > 1 && n >= b.pool.Threads()*tile {
			advance(chain, crew{threads, b.pool.Run, b.pool.RunPasses})
		} else {
			narrow = append(narrow, chain)
		}
	}
	b.pool.Run(len(narrow), func(worker, i int) {
		advance(narrow[i], crew{1, alone(worker).run, alone(worker).runPasses})
	})
}

// tiles is the least number of equal tiles, of at most size sites, that gives
// each thread as many.
func (c crew) tiles(sites, size int) int {
	return c.threads * ((sites + c.threads*size - 1) / (c.threads * size))
}
