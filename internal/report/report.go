// Package report holds what a job found: a table, arrays and plots.
package report

import (
	"slices"

	"membrane/internal/report/table"
)

// Report is what a run found. Only the table is printed; the rest goes to the
// run folder. Arrays and plots are made only if they are saved.
type Report struct {
	table.Table // a job gives the Rows, under the Columns that it declares

	Results any  // the solver's own, for the Go function
	Failed  bool // some row did not converge

	Arrays map[string]Array // by file name
	Plots  map[string]func() Plot
	Texts  map[string]string // one that the format names is printed in place of the table
	Facts  map[string]any    // for run.json

	rows [][]any
}

// Plot is a figure that can write its own files.
type Plot interface {
	Save(pathWithoutExtension string) error
}

// Array holds values row after row. With neither Axes nor Columns it is an axis.
type Array struct {
	Axes    []string         `json:"axes,omitempty"`    // for each dimension, the file of its coordinates
	Columns []string         `json:"columns,omitempty"` // or what each column holds, coordinates first
	Values  func() []float64 `json:"-"`
}

// New starts the report of a solver's results.
func New(results any) *Report {
	return &Report{Results: results, Arrays: map[string]Array{}, Plots: map[string]func() Plot{}}
}

// AddRow appends a row, with a cell for each column.
func (r *Report) AddRow(cells ...any) {
	r.rows = append(r.rows, cells)
	r.Rows = slices.Values(r.rows)
}

// AddArray adds the values of a field on the given axes, or with no axes an axis.
// It returns the name of the file.
func (r *Report) AddArray(name string, values func() []float64, axes ...string) string {
	r.Arrays[name+".npy"] = Array{Axes: axes, Values: values}
	return name + ".npy"
}

// AddSeries is AddArray for a matrix that has its coordinates among its columns.
func (r *Report) AddSeries(name string, values func() []float64, columns ...string) string {
	r.Arrays[name+".npy"] = Array{Columns: columns, Values: values}
	return name + ".npy"
}

// RowLength is the length of a matrix's rows, and 0 for a vector.
func (r *Report) RowLength(a Array) int {
	if len(a.Axes) == 2 {
		return len(r.Arrays[a.Axes[1]].Values())
	}
	return len(a.Columns)
}

// Held is the source of an array that is in memory already.
func Held(values []float64) func() []float64 { return func() []float64 { return values } }
