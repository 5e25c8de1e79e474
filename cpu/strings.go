package cpu

import (
	"slices"
	"sync"

	"membrane/kernels"
)

const (
	// A batch asks for stringBytesPerThread of blocks for each thread, but at least
	// stringTasks blocks while those fit in stringBatchBytes, so that threads end together.
	stringBytesPerThread = 4 << 20
	stringBatchBytes     = 64 << 20
	stringTasks          = 64
)

// stringBatch runs each block through the whole schedule while it is in the cache.
type stringBatch struct {
	backend *Backend
	rule    *kernels.StringRule
	blocks  []uint64
	forks   [][]uint64 // a spare block for each worker
	// tallies is indexed by copy and slot. Workers share copies only when one each
	// would take too much memory.
	tallies [][]stringSlot
}

type stringSlot struct {
	sync.Mutex
	sums []int64
	_    [96]byte // keeps the locks on cache lines of their own
}

// NewStringBatch implements kernels.StringEngine.
func (b *Backend) NewStringBatch(chain kernels.StringChain) (kernels.StringBatch, error) {
	s := &stringBatch{backend: b, rule: kernels.NewStringRule(chain), forks: make([][]uint64, b.pool.Threads())}
	b.vectors.speedUpStrings(s.rule)
	copies := stringBatchBytes / (8 * s.rule.SlotLength(1) * max(1, chain.Looks))
	s.tallies = make([][]stringSlot, max(1, min(copies, b.pool.Threads())))
	for i := range s.tallies {
		s.tallies[i] = make([]stringSlot, chain.Looks)
	}
	return s, nil
}

// speedUpStrings puts the assembly, if there is any, in place of a rule's inner loops.
func (v *vectorSet) speedUpStrings(rule *kernels.StringRule) {
	if v.exactEvents != nil {
		rule.Events, rule.Steps = v.exactEvents, v.brickworkSteps
	}
}

func (s *stringBatch) Room() int {
	threads, bytes := s.backend.pool.Threads(), 8*s.rule.Words
	each := min(max(stringBytesPerThread/bytes, stringTasks), stringBatchBytes/bytes/threads)
	return threads * max(1, each)
}

func (s *stringBatch) count() int { return len(s.blocks) / s.rule.Words }

// each visits the blocks in parallel.
func (s *stringBatch) each(visit func(worker, index int, block []uint64)) {
	count, words := s.count(), s.rule.Words
	tasks := min(count, stringTasks*s.backend.pool.Threads())
	s.backend.pool.Run(tasks, func(worker, task int) {
		for i := task * count / tasks; i < (task+1)*count/tasks; i++ {
			visit(worker, i, s.blocks[i*words:(i+1)*words])
		}
	})
}

func (s *stringBatch) Start(first, stride int64, count int) error {
	s.blocks = slices.Grow(s.blocks[:0], count*s.rule.Words)[:count*s.rule.Words]
	s.each(func(_, index int, block []uint64) { s.rule.Start(block, first+stride*int64(index)) })
	return nil
}

func (s *stringBatch) Load(blocks []uint64) error {
	s.blocks = append(s.blocks[:0], blocks...)
	return nil
}

func (s *stringBatch) Save() ([]uint64, error) { return slices.Clone(s.blocks), nil }

func (s *stringBatch) Run(schedule []kernels.StringLeg) error {
	s.each(func(worker, index int, block []uint64) {
		for _, stretch := range schedule {
			for range stretch.Epochs {
				s.rule.Advance(block, s.rule.Epoch)
			}
			if stretch.Follow {
				s.rule.Follow(block)
			}
			if stretch.Look {
				s.measure(worker, index, block, stretch)
			}
		}
	})
	return nil
}

func (s *stringBatch) measure(worker, index int, block []uint64, stretch kernels.StringLeg) {
	if stretch.Ahead > 0 {
		block = append(s.forks[worker][:0], block...)
		if s.forks[worker] == nil {
			s.forks[worker] = block
		}
		s.rule.Advance(block, stretch.Ahead)
	}
	slot := &s.tallies[worker%len(s.tallies)][stretch.Slot]
	slot.Lock()
	defer slot.Unlock()
	if length := s.rule.SlotLength(s.count()); len(slot.sums) != length {
		slot.sums = make([]int64, length)
	}
	s.rule.Look(block, index, slot.sums)
}

func (s *stringBatch) Drain(sums []int64) error {
	s.backend.pool.Run(len(s.tallies[0]), func(_, slot int) {
		for _, slots := range s.tallies {
			part := slots[slot].sums
			for i, x := range part {
				// Outside the light cone the pages stay unwritten, and so cost nothing.
				if x != 0 {
					sums[slot*len(part)+i] += x
					part[i] = 0
				}
			}
		}
	})
	return nil
}

func (s *stringBatch) Close() error { return nil }
