// Package durable writes files that are whole or absent, whenever the process
// or the machine stops.
package durable

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// TempSuffix ends the name of a file that is still being written.
const TempSuffix = ".writing"

// Write replaces the file at path by what fill writes. On an error the old file
// stays. The caller must be the only writer of path.
func Write(path string, fill func(io.Writer) error) error {
	temp := path + TempSuffix
	err := create(temp, fill)
	if err == nil {
		err = Move(temp, path)
	}
	if err != nil {
		_ = os.Remove(temp)
		if cause := new(fs.PathError); errors.As(err, &cause) {
			err = cause.Err
		}
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func create(path string, fill func(io.Writer) error) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(f, 1<<16)
	if err = fill(buffered); err == nil {
		err = buffered.Flush()
	}
	return errors.Join(err, f.Close())
}

// Move syncs a file, renames it within its file system, and syncs the new name.
func Move(from, to string) error {
	if err := patiently(func() error { return sync(from, os.O_WRONLY) }); err != nil && !Unsupported(err) {
		return err
	}
	if err := patiently(func() error { return os.Rename(from, to) }); err != nil {
		return err
	}
	return syncDir(filepath.Dir(to))
}

// patiently repeats a step for two seconds while Windows refuses it, as it does
// for as long as a virus scanner or an indexer has the file open.
func patiently(step func() error) error {
	const sharingViolation = syscall.Errno(32)
	for tries := 1; ; tries++ {
		err := step()
		if runtime.GOOS != "windows" || tries == 40 || !errors.Is(err, fs.ErrPermission) && !errors.Is(err, sharingViolation) {
			return err
		}
		time.Sleep(50 * time.Millisecond)
	}
}

// Unsupported reports whether a file system lacks the operation that failed.
func Unsupported(err error) bool {
	const notSupportedInKernel = syscall.Errno(524) // Linux's ENOTSUPP, which Cray's file systems let out
	return errors.Is(err, errors.ErrUnsupported) || runtime.GOOS == "linux" && errors.Is(err, notSupportedInKernel)
}

// MakeDir makes a folder and its parents, and syncs its name.
func MakeDir(path string) error {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return err
	}
	return syncDir(filepath.Dir(filepath.Clean(path)))
}

// syncDir does what it can: Windows, some network file systems and folders
// that may not be listed have no way to sync a name.
func syncDir(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	err := sync(path, os.O_RDONLY)
	if Unsupported(err) || errors.Is(err, syscall.EINVAL) || errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}

func sync(path string, flag int) error {
	f, err := os.OpenFile(path, flag, 0)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}
