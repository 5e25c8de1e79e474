package released

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio"
)

// allowance lets some columns, arrays or the "exit" code of some calls differ.
type allowance struct {
	calls, unless, names string  // regular expressions
	within               float64 // relative to the value, or absolute below 1
}

const (
	anything  = 1e300 // but a blank where there was a value
	withdrawn = 2e300 // even that
)

func (c *comparison) allowed(name string) (within float64) {
	matches := func(pattern, text string) bool { return pattern != "" && regexp.MustCompile(pattern).MatchString(text) }
	for _, a := range allowances {
		if matches(a.calls, c.line) && !matches(a.unless, c.line) && matches("^("+a.names+")$", name) {
			within = max(within, a.within)
		}
	}
	return within
}

func near(was, is, within float64) bool {
	return math.Float64bits(was) == math.Float64bits(is) || within > 0 && math.Abs(is-was) <= within*max(1, math.Abs(was))
}

func cellsAgree(was, is string, within float64) bool {
	if was == is || within == withdrawn || within == anything && (is != "" || was == "") {
		return true
	}
	x, errX := strconv.ParseFloat(was, 64)
	y, errY := strconv.ParseFloat(is, 64)
	return within > 0 && errX == nil && errY == nil && near(x, y, within)
}

func (c *comparison) runs(was, is outcome) {
	c.t.Helper()
	if was.code != is.code && c.allowed("exit") == 0 {
		c.t.Fatalf("%s: exit code %d, released %d: %s", is.line, is.code, was.code, is.stderr)
	}
	c.tables("stdout", c.parseCSV(was.stdout), c.parseCSV(is.stdout))
}

func (c *comparison) parseCSV(text string) [][]string {
	c.t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	c.must(err)
	return rows
}

// parseJSON gives the rows of --format json under their header, with each cell as it was written.
func (c *comparison) parseJSON(text string) [][]string {
	c.t.Helper()
	var objects []json.RawMessage
	c.must(json.Unmarshal([]byte(text), &objects))
	rows := make([][]string, 1+len(objects))
	for i, object := range objects {
		decoder := json.NewDecoder(bytes.NewReader(object))
		_, _ = decoder.Token()
		for rows[0] = nil; decoder.More(); {
			var cell json.RawMessage
			name, err := decoder.Token()
			c.must(errors.Join(err, decoder.Decode(&cell)))
			rows[0], rows[1+i] = append(rows[0], fmt.Sprint(name)), append(rows[1+i], strings.TrimPrefix(string(cell), "null"))
		}
	}
	return rows
}

// tables allows more columns, after the released ones.
func (c *comparison) tables(where string, was, is [][]string) {
	c.t.Helper()
	if len(was) != len(is) && (len(was) == 0 || len(was) > len(is) || !listings.MatchString(c.line)) {
		c.t.Errorf("%s has %d lines, released %d", where, len(is), len(was))
		return
	}
	if len(was) == 0 {
		return
	}
	header := was[0]
	if len(is[0]) < len(header) || !slices.Equal(is[0][:len(header)], header) {
		c.t.Errorf("%s has the columns %v, released %v", where, is[0], header)
		return
	}
	within := make([]float64, len(header))
	for i, name := range header {
		within[i] = c.allowed(name)
	}
	difference := func(was, is []string) string {
		for i, name := range header {
			if !cellsAgree(was[i], is[i], within[i]) {
				return fmt.Sprintf("%s is %q, released %q, in the row %v", name, is[i], was[i], was)
			}
		}
		return ""
	}
	for was, is = was[1:], is[1:]; len(was) > 0; is = is[1:] {
		if found := difference(was[0], is[0]); found == "" {
			was = was[1:]
		} else if len(is) == len(was) { // no added row is left to account for it
			c.t.Errorf("%s: %s", where, found)
			return
		}
	}
}

func (c *comparison) read(names ...string) []byte {
	c.t.Helper()
	data, err := os.ReadFile(c.path(names...))
	c.must(err)
	return data
}

// outputs wants every file of the released folder, and compares the tables and arrays.
func (c *comparison) outputs(was, is string) {
	c.t.Helper()
	listing, err := os.ReadDir(c.path(was))
	c.must(err)
	for _, item := range listing {
		name := item.Name()
		if _, err := os.Stat(c.path(is, name)); err != nil {
			c.t.Errorf("%s lacks %s", is, name)
			continue
		}
		switch filepath.Ext(name) {
		case ".csv":
			c.tables(filepath.Join(is, name), c.parseCSV(string(c.read(was, name))), c.parseCSV(string(c.read(is, name))))
		case ".npy":
			c.arrays(was, is, name)
		}
	}
}

func (c *comparison) readArray(dir, name string) (shape []int, values []float64) {
	c.t.Helper()
	r, err := npyio.NewReader(bytes.NewReader(c.read(dir, name)))
	c.must(err)
	c.must(r.Read(&values))
	return r.Header.Descr.Shape, values
}

func (c *comparison) arrays(wasDir, isDir, name string) {
	c.t.Helper()
	within := c.allowed(strings.TrimSuffix(name, ".npy"))
	wasShape, was := c.readArray(wasDir, name)
	isShape, is := c.readArray(isDir, name)
	if within >= anything {
		return
	}
	if !slices.Equal(wasShape, isShape) {
		c.t.Errorf("%s/%s has the shape %v, released %v", isDir, name, isShape, wasShape)
		return
	}
	for i := range was {
		if !near(was[i], is[i], within) {
			c.t.Errorf("%s/%s: value %d is %v, released %v", isDir, name, i, is[i], was[i])
			return
		}
	}
}

// folders is outputs, with run.json. A refused call makes no folder.
func (c *comparison) folders(was, is string) {
	c.t.Helper()
	if _, err := os.Stat(c.path(was)); errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(c.path(is)); err == nil {
			c.t.Error("a folder was made, and the release made none")
		}
		return
	}
	c.outputs(was, is)
	var wasRecord, isRecord any
	c.must(errors.Join(json.Unmarshal(c.read(was, "run.json"), &wasRecord), json.Unmarshal(c.read(is, "run.json"), &isRecord)))
	c.records("run.json", wasRecord, isRecord)
}

// ofThisRun are the keys of run.json that two runs need not share.
var ofThisRun = regexp.MustCompile(`^run.json\.(format_version|build|timings|sha256|facts\.memory_bytes)`)

// records allows more keys, and a list of one where a parameter has come to take lists.
func (c *comparison) records(where string, was, is any) {
	c.t.Helper()
	if wasKeys, isObject := was.(map[string]any); isObject {
		isKeys, _ := is.(map[string]any)
		for _, key := range slices.Sorted(maps.Keys(wasKeys)) {
			if value, kept := isKeys[key]; kept {
				c.records(where+"."+key, wasKeys[key], value)
			} else if key != "revision" { // which only a build in a clone has
				c.t.Errorf("%s lacks %s", where, key)
			}
		}
	} else if !ofThisRun.MatchString(where) && c.allowed(where) != withdrawn && !reflect.DeepEqual(was, is) && !reflect.DeepEqual([]any{was}, is) {
		c.t.Errorf("%s is %v, released %v", where, is, was)
	}
}
