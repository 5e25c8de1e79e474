// Package work is what every solver runs in: the driver, a ledger of progress, a
// share of the job, and a way to report to the user. It knows nothing of files or flags.
package work

import (
	"context"
	"errors"
	"fmt"
	"runtime"
)

// MaxPartialRows is the most rows that a stopped run shows if it has a ledger.
// Past that it shows none, so as to end quickly.
const MaxPartialRows = 50_000

// Env surrounds one run of a solver. The zero value runs the whole job in
// silence and keeps no record.
type Env struct {
	Ledger     Ledger // nil: nothing is resumed or saved
	Shard      Shard
	Threads    int // for work outside a backend; 0 means every core
	OnProgress func(done, total float64)
	OnNote     func(text string)
}

// Workers is the number of threads for work outside a backend.
func (e Env) Workers() int {
	if e.Threads > 0 {
		return e.Threads
	}
	return runtime.GOMAXPROCS(0)
}

// Whole is e without its shard, for a solver that has taken its own share.
func (e Env) Whole() Env {
	e.Shard = Shard{}
	return e
}

// Progress reports work done out of an estimated total, in any one unit.
func (e Env) Progress(done, total float64) {
	if e.OnProgress != nil {
		e.OnProgress(done, total)
	}
}

// Notef passes a warning or a piece of advice to the user.
func (e Env) Notef(format string, args ...any) {
	if e.OnNote != nil {
		e.OnNote(fmt.Sprintf(format, args...))
	}
}

// Recall returns the record that an earlier run left under key.
func (e Env) Recall(key string) (Record, bool) {
	if e.Ledger == nil {
		return Record{}, false
	}
	return e.Ledger.Get(key)
}

// Keep hands a record to the ledger. The caller must not change it afterwards.
func (e Env) Keep(key string, r Record) {
	if e.Ledger != nil {
		e.Ledger.Put(key, r)
	}
}

// Pause is what a solver calls between two slices of work, several times a
// second. When a checkpoint is due or ctx has ended, it calls keepUnfinished,
// which must Keep every unit in flight, and flushes the ledger. A solver stops
// on any error from Pause and returns it with the results that it has.
func (e Env) Pause(ctx context.Context, keepUnfinished func() error) error {
	stop := ctx.Err()
	if e.Ledger == nil || (stop == nil && !e.Ledger.Due()) {
		return stop
	}
	return errors.Join(keepUnfinished(), e.Ledger.Flush(), stop)
}
