// Package pool shares short tasks over a fixed set of threads.
package pool

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Pool runs tasks on the caller's goroutine and on its own. Runs from several
// goroutines take turns.
type Pool struct {
	threads int

	turn  sync.Mutex // held for a whole run
	task  func(worker, task int)
	count int64

	unclaimed, unfinished atomic.Int64
	closed                atomic.Bool
	news                  signal

	relay     relay
	relayTask func(worker, task int) // made once, so that a run allocates nothing
}

// New starts a pool of the given size, which counts the caller of Run.
func New(threads int) *Pool {
	p := &Pool{threads: threads}
	p.relayTask = p.relay.carry
	for _, s := range []*signal{&p.news, &p.relay.news} {
		s.wake = sync.NewCond(new(sync.Mutex))
		if threads <= runtime.GOMAXPROCS(0) {
			s.spins = spinChecks
		}
	}
	for worker := 1; worker < threads; worker++ {
		go func() {
			for !p.closed.Load() {
				p.news.await(func() bool { return p.unclaimed.Load() > 0 || p.closed.Load() })
				p.drain(worker)
			}
		}()
	}
	return p
}

// Threads is the pool's size. Workers are numbered from 0 up to it.
func (p *Pool) Threads() int { return p.threads }

// Run calls task for 0…count−1, handed out in that order, and waits for all of
// them. It allocates nothing. A task must not call Run.
func (p *Pool) Run(count int, task func(worker, task int)) {
	p.turn.Lock()
	defer p.turn.Unlock()
	p.run(count, task)
}

func (p *Pool) run(count int, task func(worker, task int)) {
	if count == 1 {
		task(0, 0)
		return
	}
	p.task, p.count = task, int64(count)
	p.unfinished.Store(p.count)
	p.unclaimed.Store(p.count)
	p.news.announce()
	p.drain(0)
	p.news.await(func() bool { return p.unfinished.Load() == 0 })
	p.task = nil
}

// Close ends the pool's goroutines. Later runs use the caller's alone.
func (p *Pool) Close() {
	p.closed.Store(true)
	p.news.announce()
}

func (p *Pool) drain(worker int) {
	for left := p.unclaimed.Load(); left > 0; left = p.unclaimed.Load() {
		if !p.unclaimed.CompareAndSwap(left, left-1) {
			continue
		}
		// The run cannot end while this task is out, so its fields are steady.
		p.task(worker, int(p.count-left))
		if p.unfinished.Add(-1) == 0 && worker != 0 {
			p.news.announce()
		}
	}
}
