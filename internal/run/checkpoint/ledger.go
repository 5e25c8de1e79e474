package checkpoint

import (
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"membrane/internal/run/durable"
	"membrane/internal/run/work"
)

const (
	// defaultInterval is the least time between checkpoints that nobody asked for.
	defaultInterval = 30 * time.Second
	// costRatio stretches the default interval on a slow disk or with a large
	// state, so that checkpoints take at most 1% of the time.
	costRatio = 100
	// maxBacklog bounds the finished records that wait in memory, and so the
	// time that a checkpoint takes after a signal.
	maxBacklog = 64 << 20
)

// Ledger is a work.Ledger on disk. A finished record is written once; unfinished
// ones are written at every checkpoint, and the checkpoint before is kept.
type Ledger struct {
	mu       sync.Mutex
	contents *Contents
	job      json.RawMessage
	every    time.Duration // 0 for the default

	complete bool
	changed  bool // since the last checkpoint
	backlog  int  // bytes
	due      time.Time

	count int
	spent time.Duration
}

// Continue takes over loaded contents for a job, which is opaque compact JSON.
// The caller must hold the folder's lock, and know that the records suit the job.
func Continue(c *Contents, job json.RawMessage, every time.Duration) (*Ledger, error) {
	if err := durable.MakeDir(c.dir); err != nil {
		return nil, err
	}
	last := c.newest()
	l := &Ledger{contents: c, job: job, every: every}
	l.changed = last == nil || len(c.Damage) > 0 || !bytes.Equal(last.header.Job, job)
	l.complete = c.Complete() && !l.changed
	return l, l.Flush()
}

// Get implements work.Ledger.
func (l *Ledger) Get(key string) (work.Record, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	e, ok := l.contents.entries[key]
	return e.record, ok
}

// Put implements work.Ledger.
func (l *Ledger) Put(key string, r work.Record) {
	l.mu.Lock()
	defer l.mu.Unlock()
	old, held := l.contents.entries[key]
	if held && Equal(old.record, r) {
		return
	}
	if old.file == nil && old.record.Done {
		l.backlog -= arrayBytes(old.record)
	}
	if r.Done {
		l.backlog += arrayBytes(r)
	}
	l.contents.entries[key] = entry{record: r}
	l.changed, l.complete = true, false
}

// Equal reports whether two records have the same bits.
func Equal(a, b work.Record) bool {
	sameBits := func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }
	return a.Done == b.Done && maps.EqualFunc(a.Ints, b.Ints, slices.Equal) &&
		maps.EqualFunc(a.Floats, b.Floats, func(x, y []float64) bool { return slices.EqualFunc(x, y, sameBits) })
}

// Keys implements work.Ledger.
func (l *Ledger) Keys() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Sorted(maps.Keys(l.contents.entries))
}

// Due implements work.Ledger.
func (l *Ledger) Due() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.backlog > maxBacklog || !time.Now().Before(l.due)
}

// Cost is the number of checkpoints written and the time that they took.
func (l *Ledger) Cost() (count int, spent time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.count, l.spent
}

// Finish writes a checkpoint which says that nothing is left to compute.
func (l *Ledger) Finish() error {
	l.mu.Lock()
	l.changed, l.complete = l.changed || !l.complete, true
	l.mu.Unlock()
	return l.Flush()
}

// Flush implements work.Ledger. If it fails, the earlier checkpoints stand and
// it may be called again.
func (l *Ledger) Flush() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	start := time.Now()
	if l.changed {
		if err := l.checkpoint(); err != nil {
			return err
		}
		l.changed, l.backlog = false, 0
		l.count++
	}
	took := time.Since(start)
	l.spent += took
	wait := l.every
	if wait == 0 {
		wait = max(defaultInterval, costRatio*took)
	}
	l.due = time.Now().Add(wait)
	return nil
}

func (l *Ledger) checkpoint() error {
	done, unfinished := map[string]work.Record{}, map[string]work.Record{}
	for key, e := range l.contents.entries {
		switch {
		case !e.record.Done:
			unfinished[key] = e.record
		case e.file == nil || !e.file.sound:
			done[key] = e.record
		}
	}
	h := header{Job: l.job, Total: len(l.contents.entries)}
	if len(done) > 0 {
		if err := l.contents.write(doneKind, h, done); err != nil {
			return err
		}
	}
	h.Complete = l.complete
	if err := l.contents.write(stateKind, h, unfinished); err != nil {
		return err
	}
	l.contents.prune(!l.complete)
	return nil
}

func (c *Contents) write(kind string, h header, records map[string]work.Record) error {
	f := &file{number: 1, kind: kind, header: &h, sound: true}
	if len(c.files) > 0 {
		f.number = c.files[len(c.files)-1].number + 1
	}
	err := durable.Write(filepath.Join(c.dir, f.name()), func(w io.Writer) error { return encode(w, h, records) })
	if err != nil {
		return err
	}
	c.files = append(c.files, f)
	for key, record := range records {
		c.entries[key] = entry{record, f}
	}
	return nil
}

// prune deletes the files whose records have all been replaced, and what a
// killed process left half written. A file that stays does no harm.
func (c *Contents) prune(keepFallback bool) {
	last := len(c.files) - 1
	needed := map[*file]bool{c.files[last]: true}
	for _, e := range c.entries {
		needed[e.file] = true
	}
	for _, f := range slices.Backward(c.files[:last]) {
		if keepFallback && f.kind == stateKind && f.sound {
			needed[f] = true
			break
		}
	}
	c.files = slices.DeleteFunc(c.files, func(f *file) bool {
		return !needed[f] && os.Remove(filepath.Join(c.dir, f.name())) == nil
	})
	listing, _ := os.ReadDir(c.dir)
	for _, item := range listing {
		if strings.HasSuffix(item.Name(), ".ckpt"+durable.TempSuffix) {
			_ = os.Remove(filepath.Join(c.dir, item.Name()))
		}
	}
}

// Remove deletes the checkpoint's files, and its folder if that is then empty.
func (c *Contents) Remove() {
	for _, f := range c.files {
		_ = os.Remove(filepath.Join(c.dir, f.name()))
	}
	_ = os.Remove(c.dir)
}
