package folder

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"membrane/internal/run/durable"
)

// WriteRecord writes run.json. Until the job is complete it goes on listing the
// files of earlier starts, so that Tidy will know them.
func (f *Folder) WriteRecord(r Record) error {
	r.SHA256 = map[string]string{}
	if r.Status != Complete {
		r.SHA256 = f.earlierFiles()
	}
	maps.Copy(r.SHA256, f.sums)
	return durable.Write(f.join(recordName), r.write)
}

// earlierFiles gives the checksums of the outputs that earlier starts have left.
func (f *Folder) earlierFiles() map[string]string {
	sums := map[string]string{}
	if f.Previous != nil {
		maps.Copy(sums, f.Previous.SHA256)
	}
	maps.DeleteFunc(sums, func(name, _ string) bool { return !filepath.IsLocal(name) || !f.has(name) })
	return sums
}

// WriteResults writes the result of the whole job.
func (f *Folder) WriteResults(fill func(io.Writer) error) error { return f.Write(resultsName, fill) }

// WritePartial writes what an unfinished job has so far, unless an earlier
// start has left the whole result.
func (f *Folder) WritePartial(fill func(io.Writer) error) error {
	if f.has(resultsName) {
		return nil
	}
	return f.Write(partialName, fill)
}

// Write writes one output file.
func (f *Folder) Write(name string, fill func(io.Writer) error) error {
	sum := sha256.New()
	err := durable.Write(f.join(name), func(w io.Writer) error { return fill(io.MultiWriter(w, sum)) })
	if err == nil {
		f.sums[name] = hex.EncodeToString(sum.Sum(nil))
	}
	return err
}

// Collect lets save write files as it likes in an empty folder, and then copies
// each into the run folder as Write does.
func (f *Folder) Collect(save func(dir string) error) error {
	// The name is new each time: a scanner or a network file system may keep an
	// old folder from being removed.
	staging, err := os.MkdirTemp(f.Path, stagingName+"-")
	if err != nil {
		return err
	}
	defer removeTree(staging)
	if err := save(staging); err != nil {
		return err
	}
	staged := os.DirFS(staging)
	return fs.WalkDir(staged, ".", func(name string, item fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if item.IsDir() {
			return os.MkdirAll(f.join(name), 0o777)
		}
		data, err := fs.ReadFile(staged, name)
		if err != nil {
			return err
		}
		return f.Write(name, func(w io.Writer) error { _, err := w.Write(data); return err })
	})
}

// removeTree deletes what it can. On Windows os.RemoveAll needs a way of deleting
// that Wine lacks, while os.Remove has the old one.
func removeTree(path string) {
	var found []string // a walk follows no links
	_ = filepath.WalkDir(path, func(name string, _ fs.DirEntry, _ error) error { found = append(found, name); return nil })
	for _, name := range slices.Backward(found) {
		_ = os.Remove(name)
	}
}

// Tidy deletes, once a job is complete, what is left from a smaller or an
// unfinished one: it would pass for part of the result.
func (f *Folder) Tidy() {
	stale := []string{partialName, previousName}
	for name := range f.earlierFiles() {
		if _, current := f.sums[name]; !current {
			stale = append(stale, name)
		}
	}
	listing, _ := os.ReadDir(f.Path)
	for _, item := range listing {
		if strings.HasSuffix(item.Name(), durable.TempSuffix) {
			stale = append(stale, item.Name())
		}
		if item.Name() == stagingName || strings.HasPrefix(item.Name(), stagingName+"-") {
			removeTree(f.join(item.Name()))
		}
	}
	for _, name := range stale {
		_ = os.Remove(f.join(name))
	}
}
