package figures

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"codeberg.org/sbinet/npyio"
)

// run reads a command's folder, as a user would. It keeps its first error, and
// gives zeros for what it cannot read.
type run struct {
	dir     string
	columns []string
	rows    [][]string
	err     error
}

func readRun(dir string) (*run, error) {
	path := filepath.Join(dir, "results.csv")
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	if len(lines) < 2 {
		return nil, fmt.Errorf("%s has no rows", path)
	}
	return &run{dir: dir, columns: lines[0], rows: lines[1:]}, nil
}

func (r *run) fail(err error) { r.err = cmp.Or(r.err, err) }

// number is a cell of a row.
func (r *run) number(row int, column string) float64 {
	i := slices.Index(r.columns, column)
	if i < 0 {
		r.fail(fmt.Errorf("the results in %s have no column %s", r.dir, column))
		return 0
	}
	x, err := strconv.ParseFloat(r.rows[row][i], 64)
	r.fail(err)
	return x
}

// find is the first row that has the given values in the given columns.
func (r *run) find(want map[string]float64) int {
	for row := range r.rows {
		matches := true
		for column, value := range want {
			matches = matches && r.number(row, column) == value
		}
		if matches {
			return row
		}
	}
	r.fail(fmt.Errorf("the results in %s have no row with %v", r.dir, want))
	return 0
}

func (r *run) array(name string) (values []float64) {
	data, err := os.ReadFile(filepath.Join(r.dir, name+".npy"))
	if err == nil {
		err = npyio.Read(bytes.NewReader(data), &values)
	}
	r.fail(err)
	return values
}
