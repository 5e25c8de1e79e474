// Package folder guards and fills a run folder: its lock, run.json, checkpoint
// and output files. docs/formats.md gives the layout.
package folder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/gofrs/flock"

	"membrane/internal/run/checkpoint"
	"membrane/internal/run/durable"
	"membrane/internal/run/work"
)

const (
	recordName     = "run.json"
	checkpointName = "checkpoint"
	lockName       = ".lock"
	stagingName    = ".staging"

	resultsName  = "results.csv"          // only ever the whole result of the job in run.json
	partialName  = "results.partial.csv"  // what an interrupted run had finished
	previousName = "results.previous.csv" // the result of the job before it grew
)

// Folder is a run folder as it was found. Nothing in it changes before Begin.
type Folder struct {
	Path       string
	Jobs       []Job   // every job that wrote what is here, oldest first
	Previous   *Record // nil unless run.json could be read
	Checkpoint *checkpoint.Contents
	Warnings   []string

	lock            *flock.Flock
	stopHeartbeat   func()
	stillHeartbeats []string // files that killed runs have left

	existed bool
	sums    map[string]string // of the files that belong to this job
}

// Open locks a folder, which need not exist, and reads it. It refuses one that
// is in use, has a newer format, or holds somebody else's results.
func Open(path string) (*Folder, error) { return open(path, true) }

// Inspect is Open for a folder that will only be read. Other readers may share it.
func Inspect(path string) (*Folder, error) { return open(path, false) }

func open(path string, write bool) (*Folder, error) {
	f := &Folder{Path: path, sums: map[string]string{}}
	listing, err := os.ReadDir(path)
	if err != nil && (!write || !errors.Is(err, fs.ErrNotExist)) {
		return nil, unusable(path, err)
	}
	f.existed = err == nil
	if f.has(lockName) {
		if err := f.acquire(write); err != nil {
			return nil, err
		}
	}
	if err := f.read(listing); err != nil {
		f.Close()
		return nil, work.BadInput("%w", err)
	}
	return f, nil
}

// unusable blames the user's choice of folder, unless the disk is full.
func unusable(path string, err error) error {
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return err
	}
	if cause, ok := err.(*fs.PathError); ok {
		err = cause.Err
	}
	return work.BadInput("cannot use the folder %s: %w", path, err)
}

func (f *Folder) join(name string) string { return filepath.Join(f.Path, name) }

func (f *Folder) has(name string) bool {
	_, err := os.Lstat(f.join(name))
	return err == nil
}

// read takes the job from the checkpoint, which has checksums, and from
// run.json, which people edit, only when there is no other witness.
func (f *Folder) read(listing []fs.DirEntry) error {
	var recordErr, err error
	f.Previous, recordErr = readRecord(f.join(recordName))
	unreadable := errors.Is(recordErr, errNotARecord)
	if recordErr != nil && !unreadable && !errors.Is(recordErr, fs.ErrNotExist) {
		return recordErr
	}
	if f.Checkpoint, err = checkpoint.Load(f.join(checkpointName)); err != nil {
		return err
	}
	for _, text := range f.Checkpoint.Jobs() {
		var job Job
		if err := json.Unmarshal(text, &job); err != nil {
			return fmt.Errorf("cannot read the job in %s: %w", f.join(checkpointName), err)
		}
		f.Jobs = append(f.Jobs, job)
	}
	switch {
	case len(f.Jobs) > 0 && unreadable:
		f.Warnings = append(f.Warnings, recordErr.Error()+"; the checkpoint says what the job is")
	case len(f.Jobs) > 0:
	case f.Previous != nil:
		f.Jobs = []Job{f.Previous.Job}
	case unreadable:
		return fmt.Errorf("%w; choose another folder", recordErr)
	case f.Checkpoint.Exists():
		return fmt.Errorf("%s, and nothing else says what job it was; choose another folder", strings.Join(f.Checkpoint.Damage, "; "))
	default:
		if i := slices.IndexFunc(listing, couldBeOverwritten); i >= 0 {
			return fmt.Errorf("%s holds %s but is not a run folder: choose a new or empty folder", f.Path, listing[i].Name())
		}
	}
	return nil
}

// couldBeOverwritten lets a new run share its folder with logs, scripts and
// parameter files, but not with anything of a kind that a run writes.
func couldBeOverwritten(item fs.DirEntry) bool {
	return slices.Contains([]string{".csv", ".npy", ".png", ".pdf", ".html"}, strings.ToLower(filepath.Ext(item.Name())))
}

// Begin makes the folder that of the job in r, which proves it writable. Unless
// the job is the same as before, an earlier result is set aside first.
func (f *Folder) Begin(r Record, sameJob bool) error {
	if f.lock == nil {
		if err := f.create(); err != nil {
			return err
		}
	}
	for _, name := range f.stillHeartbeats {
		_ = os.Remove(f.join(name))
	}
	if !sameJob && f.has(resultsName) {
		if err := durable.Move(f.join(resultsName), f.join(previousName)); err != nil {
			return unusable(f.Path, err)
		}
	}
	if sameJob && f.Previous != nil && f.Previous.Status == Complete {
		f.sums = f.earlierFiles() // they are still right, even if not written again
	}
	if err := f.WriteRecord(r); err != nil {
		return unusable(f.Path, err)
	}
	return nil
}

func (f *Folder) create() error {
	if err := durable.MakeDir(f.Path); err != nil {
		return unusable(f.Path, err)
	}
	// If the lock has appeared since Open, what was read is out of date.
	lock, err := os.OpenFile(f.join(lockName), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return f.inUse("")
	}
	if err == nil {
		err = lock.Close()
	}
	if err != nil {
		return unusable(f.Path, err)
	}
	return f.acquire(true)
}

// Abandon undoes Begin in a folder that held no job before, and closes it.
func (f *Folder) Abandon() {
	defer f.Close()
	if len(f.Jobs) > 0 {
		return
	}
	f.Checkpoint.Remove()
	_ = os.Remove(f.join(recordName))
	f.Close()
	_ = os.Remove(f.join(lockName))
	if !f.existed {
		_ = os.Remove(f.Path)
	}
}
