package checkpoint

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"membrane/internal/run/work"
)

// Files are numbered in the order of writing, and a later record replaces an
// earlier one of the same key.
const (
	doneKind  = "done"  // the units finished since the checkpoint before
	stateKind = "state" // every unfinished unit
)

var fileName = regexp.MustCompile(`^(\d{10})-(done|state)\.ckpt$`)

type file struct {
	number int
	kind   string
	header *header // nil if it cannot be read
	sound  bool
}

func (f *file) name() string { return fmt.Sprintf("%010d-%s.ckpt", f.number, f.kind) }

// entry is a record and the file that holds it, nil until it is written.
type entry struct {
	record work.Record
	file   *file
}

// Contents is what could be read from a checkpoint folder.
type Contents struct {
	// Damage says, a sentence each, what was found broken or missing.
	Damage []string

	dir     string
	files   []*file // oldest first
	entries map[string]entry
}

// Load reads a checkpoint folder, which need not exist, and changes nothing. For
// each key it finds the newest record that is sound.
func Load(dir string) (*Contents, error) {
	c := &Contents{dir: dir, entries: map[string]entry{}}
	listing, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, item := range listing {
		if parts := fileName.FindStringSubmatch(item.Name()); parts != nil {
			number, _ := strconv.Atoi(parts[1])
			if err := c.load(&file{number: number, kind: parts[2]}); err != nil {
				return nil, err
			}
		}
	}
	if last := c.newest(); last != nil && last.kind == stateKind && len(c.Damage) == 0 && last.header.Total > len(c.entries) {
		c.Damage = append(c.Damage, fmt.Sprintf("a file is missing from %s, with %d of %d records", dir, last.header.Total-len(c.entries), last.header.Total))
	}
	return c, nil
}

func (c *Contents) load(f *file) error {
	path := filepath.Join(c.dir, f.name())
	source, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	info, err := source.Stat()
	if err != nil {
		return err
	}
	h, records, err := decode(bufio.NewReader(source), info.Size())
	if errors.As(err, new(damage)) {
		c.Damage = append(c.Damage, fmt.Sprintf("%s is damaged: %v", path, err))
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	f.header, f.sound = h, err == nil
	c.files = append(c.files, f)
	for key, record := range records {
		c.entries[key] = entry{record, f}
	}
	return nil
}

// newest is the last file whose header can be read, or nil.
func (c *Contents) newest() *file {
	for _, f := range slices.Backward(c.files) {
		if f.header != nil {
			return f
		}
	}
	return nil
}

// Exists reports whether there is any checkpoint file, sound or not.
func (c *Contents) Exists() bool { return len(c.files) > 0 }

// Complete reports whether the last job ran to its end and nothing is damaged.
func (c *Contents) Complete() bool {
	last := c.newest()
	return last != nil && last.header.Complete && len(c.Damage) == 0
}

// Jobs lists the jobs under which the files were written, oldest first. There
// are several when a job has grown.
func (c *Contents) Jobs() []json.RawMessage {
	var jobs []json.RawMessage
	for _, f := range c.files {
		if f.header != nil {
			jobs = append(jobs, f.header.Job)
		}
	}
	return slices.CompactFunc(jobs, func(a, b json.RawMessage) bool { return bytes.Equal(a, b) })
}

// Union gathers the records of the shards of one job. A job that grows deals its
// units anew, so two shards may hold one key. Then a finished record goes before
// an unfinished one, and one from the job as it now is before an older one.
func Union(shards []*Contents) map[string]work.Record {
	records, ranks := map[string]work.Record{}, map[string]int{}
	for _, shard := range shards {
		last := shard.newest()
		for key, e := range shard.entries {
			rank := 1
			if e.record.Done {
				rank += 2
			}
			if bytes.Equal(e.file.header.Job, last.header.Job) {
				rank++
			}
			if rank > ranks[key] {
				records[key], ranks[key] = e.record, rank
			}
		}
	}
	return records
}
