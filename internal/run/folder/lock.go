package folder

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"membrane/internal/run/durable"
	"membrane/internal/run/work"
)

// A cluster's file system may have no locks, or locks that hold within one node
// alone, as with Lustre's localflock. So a writer also keeps a heartbeat: an empty
// file, .running.HOST.RANDOM, whose time it changes for as long as it runs.
const (
	heartbeatPrefix = ".running."
	beatInterval    = 2 * time.Second
	longestSilence  = 20 * time.Second // of a run that is alive
	greatestSkew    = 10 * time.Minute // between the clocks of two nodes
)

// ErrInUse matches the refusal of a folder that another process is using.
var ErrInUse = errors.New("in use by a running process")

func (f *Folder) inUse(where string) error {
	return work.BadInput("%s is %w%s: wait for it to end, or stop it", f.Path, ErrInUse, where)
}

// acquire takes a lock that the operating system drops when the process dies.
func (f *Folder) acquire(write bool) error {
	lock := flock.New(f.join(lockName), flock.SetFlag(os.O_RDONLY))
	try := lock.TryRLock
	if write { // NFS gives an exclusive lock only to a writer
		lock = flock.New(f.join(lockName), flock.SetFlag(os.O_RDWR))
		try = lock.TryLock
	}
	locked, err := try()
	switch {
	case lacksLocks(err):
		f.Warnings = append(f.Warnings, fmt.Sprintf("the file system of %s has no locks: see that no other run uses the folder", f.Path))
	case err != nil:
		return unusable(f.Path, err)
	case !locked:
		return f.inUse("")
	}
	f.lock = lock
	if !write {
		return nil
	}
	host, _ := os.Hostname()
	if err = f.claim(url.QueryEscape(host), locked); err != nil {
		f.Close()
	}
	return err
}

func lacksLocks(err error) bool { return durable.Unsupported(err) || errors.Is(err, syscall.ENOLCK) }

// claim starts this run's heartbeat and then listens for others, so that of two
// runs that start together at least one hears the other. A lock that is held has
// ruled out the others of this host.
func (f *Folder) claim(host string, locked bool) (err error) {
	own := heartbeatPrefix + host + "." + rand.Text()
	if f.stopHeartbeat, err = startHeartbeat(f.join(own)); err != nil {
		return unusable(f.Path, err)
	}
	listing, err := os.ReadDir(f.Path)
	if err != nil {
		return unusable(f.Path, err)
	}
	for _, item := range listing {
		rest, isHeartbeat := strings.CutPrefix(item.Name(), heartbeatPrefix)
		if !isHeartbeat || item.Name() == own {
			continue
		}
		otherHost := strings.TrimSuffix(rest, filepath.Ext(rest))
		if (otherHost != host || !locked) && beats(f.join(item.Name())) {
			return f.inUse(" on " + otherHost)
		}
		f.stillHeartbeats = append(f.stillHeartbeats, item.Name())
	}
	return nil
}

// startHeartbeat makes the file, and stop deletes it.
func startHeartbeat(path string) (stop func(), err error) {
	if err := os.WriteFile(path, nil, 0o666); err != nil {
		return nil, err
	}
	stopped := make(chan struct{})
	go func() {
		for {
			select {
			case now := <-time.After(beatInterval):
				_ = os.Chtimes(path, now, now)
			case <-stopped:
				return
			}
		}
	}()
	return sync.OnceFunc(func() { close(stopped); _ = os.Remove(path) }), nil
}

// beats waits for a change in the file's time, which needs no agreement of clocks.
func beats(path string) bool {
	first, err := lastBeat(path)
	if err != nil || time.Since(first) > greatestSkew {
		return false
	}
	for start := time.Now(); time.Since(start) < longestSilence; {
		time.Sleep(beatInterval / 8)
		if last, err := lastBeat(path); err != nil || !last.Equal(first) {
			return err == nil
		}
	}
	return false
}

// lastBeat opens the file, which makes NFS ask the server and not its cache.
func lastBeat(path string) (time.Time, error) {
	if file, err := os.Open(path); err == nil {
		_ = file.Close()
	}
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}, err
	}
	return info.ModTime(), nil
}

// Close releases the lock. The lock file stays, since deleting it would let two
// processes each lock a file of their own.
func (f *Folder) Close() {
	if f.stopHeartbeat != nil {
		f.stopHeartbeat()
	}
	if f.lock != nil {
		_ = f.lock.Close()
	}
}
