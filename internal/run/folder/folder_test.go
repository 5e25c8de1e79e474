package folder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func begin(t *testing.T, dir string) *Folder {
	t.Helper()
	f, err := Open(dir)
	must(t, err)
	must(t, f.Begin(Record{Job: Job{Command: "relax", Shards: 1}}, true))
	return f
}

func namesIn(dir string) string {
	listing, _ := os.ReadDir(dir)
	var names []string
	for _, item := range listing {
		names = append(names, item.Name())
	}
	return strings.Join(names, " ")
}

func TestErrorsThatMeanNoLocks(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("these are the numbers of Linux")
	}
	for errno, want := range map[syscall.Errno]bool{524: true, syscall.ENOSYS: true, syscall.EOPNOTSUPP: true, syscall.ENOLCK: true, syscall.EACCES: false, syscall.EIO: false} {
		if lacksLocks(&fs.PathError{Op: "flock", Err: errno}) != want {
			t.Errorf("errno %d: want %v", errno, want)
		}
	}
}

// The other run has a heartbeat and no lock, as it would look from a second node.
func TestRunThatNoLockShows(t *testing.T) {
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		begin(t, dir).Close()
		other := &Folder{Path: dir}
		must(t, other.claim("node7.cluster", true))
		if _, err := Open(dir); !errors.Is(err, ErrInUse) || !strings.Contains(err.Error(), "on node7.cluster:") {
			t.Errorf("from another node: %v", err)
		}
		lockless := &Folder{Path: dir}
		if err := lockless.claim("node7.cluster", false); !errors.Is(err, ErrInUse) {
			t.Errorf("from the same node, with no locks: %v", err)
		}
		lockless.Close()
		other.Close()
		if left := namesIn(dir); left != ".lock run.json" {
			t.Errorf("the folder is left with %s", left)
		}
	})
}

func TestHeartbeatOfAKilledRunNeedsNoClearing(t *testing.T) {
	thisHost, _ := os.Hostname()
	for _, c := range []struct {
		host      string
		age, wait time.Duration
	}{{thisHost, 0, 0}, {"node7", 0, longestSilence}, {"node7", -time.Hour, longestSilence}, {"node7", time.Hour, 0}} {
		dir := t.TempDir()
		synctest.Test(t, func(t *testing.T) {
			begin(t, dir).Close()
			still, start := filepath.Join(dir, heartbeatPrefix+c.host+".X"), time.Now()
			must(t, os.WriteFile(still, nil, 0o666))
			must(t, os.Chtimes(still, start, start.Add(-c.age)))
			begin(t, dir).Close()
			if waited, left := time.Since(start), namesIn(dir); waited != c.wait || left != ".lock run.json" {
				t.Errorf("%+v: waited %v, and left %s", c, waited, left)
			}
		})
	}
}

func TestStagingFolderThatStaysDoesNoHarm(t *testing.T) {
	f := begin(t, t.TempDir())
	stuck := f.join(stagingName)
	must(t, os.MkdirAll(stuck, 0o777))
	must(t, os.WriteFile(filepath.Join(stuck, "old.png"), nil, 0o666))
	must(t, os.Chmod(stuck, 0o555))
	must(t, f.Collect(func(dir string) error {
		if dir == stuck { // root can remove it all the same
			return errors.New("it needs the old staging folder gone")
		}
		return os.WriteFile(filepath.Join(dir, "a.png"), nil, 0o666)
	}))
	must(t, os.Chmod(stuck, 0o777))
	f.Tidy()
	f.Close()
	if left := namesIn(f.Path); left != ".lock a.png run.json" {
		t.Errorf("the folder is left with %s", left)
	}
}
