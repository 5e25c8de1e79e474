package work

import (
	"maps"
	"slices"
	"sync"
)

// Record is the state or the result of one unit of work, as named arrays.
// Names and their meaning are part of the checkpoint format.
type Record struct {
	Done   bool
	Ints   map[string][]int64
	Floats map[string][]float64
}

// Ledger holds a job's records. A key names a unit by its parameters, never by
// its place in a list, so that longer lists and other shards agree on it.
// Its methods are safe for concurrent use.
type Ledger interface {
	Get(key string) (Record, bool)
	Put(key string, r Record)
	// Keys lists the keys in sorted order.
	Keys() []string
	// Due reports whether it is time for a checkpoint.
	Due() bool
	// Flush makes everything put so far durable.
	Flush() error
}

// MemoryLedger is a Ledger that lasts as long as the process and is never due.
// The zero value is empty.
type MemoryLedger struct {
	mu      sync.Mutex
	records map[string]Record
}

// Get implements Ledger.
func (l *MemoryLedger) Get(key string) (Record, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	r, ok := l.records[key]
	return r, ok
}

// Put implements Ledger.
func (l *MemoryLedger) Put(key string, r Record) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.records == nil {
		l.records = map[string]Record{}
	}
	l.records[key] = r
}

// Keys implements Ledger.
func (l *MemoryLedger) Keys() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Sorted(maps.Keys(l.records))
}

// Due implements Ledger.
func (l *MemoryLedger) Due() bool { return false }

// Flush implements Ledger.
func (l *MemoryLedger) Flush() error { return nil }
