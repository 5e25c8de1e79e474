// Package reference gives tests the tables in testdata/reference, which come from
// solvers that share no code with this project. Only tests may import it.
package reference

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"testing"
)

// Row is one line of a table.
type Row struct {
	tb    testing.TB
	cells map[string]string
}

// Rows reads the table of the given name, such as "lattice".
func Rows(tb testing.TB, name string) []Row {
	tb.Helper()
	// A test runs in its package's folder, at most four levels down.
	var text []byte
	var err error
	for _, root := range []string{".", "..", "../..", "../../..", "../../../.."} {
		if text, err = os.ReadFile(filepath.Join(root, "testdata", "reference", name+".csv")); err == nil {
			break
		}
	}
	if err != nil {
		tb.Fatal(err)
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comment = '#'
	lines, err := reader.ReadAll()
	if err != nil || len(lines) < 2 {
		tb.Fatalf("table %s has %d lines: %v", name, len(lines), err)
	}
	var rows []Row
	for _, line := range lines[1:] {
		row := Row{tb, map[string]string{}}
		for i, column := range lines[0] {
			row.cells[column] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// Text returns a cell as it is written.
func (r Row) Text(column string) string { return r.cells[column] }

// Float returns a cell that must hold a number.
func (r Row) Float(column string) float64 {
	r.tb.Helper()
	x, err := strconv.ParseFloat(r.cells[column], 64)
	if err != nil {
		r.tb.Fatalf("column %s: %v", column, err)
	}
	return x
}

// Int returns a cell that must hold a whole number.
func (r Row) Int(column string) int { return int(r.Float(column)) }
