package pool

import (
	"sync"
	"sync/atomic"
)

// spinChecks is how often a thread looks for news before it sleeps: some tens of
// microseconds, about the cost of a wake-up. A stencil's passes are shorter still.
const spinChecks = 1 << 17

// signal lets threads wait for a condition on atomic values.
type signal struct {
	spins    int
	sleepers atomic.Int64
	wake     *sync.Cond
}

func (s *signal) await(ready func() bool) {
	for range s.spins {
		if ready() {
			return
		}
	}
	s.wake.L.Lock()
	s.sleepers.Add(1)
	for !ready() {
		s.wake.Wait()
	}
	s.sleepers.Add(-1)
	s.wake.L.Unlock()
}

func (s *signal) announce() {
	if s.sleepers.Load() > 0 {
		s.wake.L.Lock()
		s.wake.Broadcast()
		s.wake.L.Unlock()
	}
}
