package main

import (
	"encoding/csv"
	"strconv"
	"strings"
	"testing"
)

// outcome is what one command line did.
type outcome struct {
	t              *testing.T
	code           int
	stdout, stderr string
}

// invoke runs a command line in this process. The line is split at spaces, and
// the further arguments are passed as they are.
func invoke(t *testing.T, line string, more ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	code := program(&stdout, &stderr).Main(t.Context(), append(strings.Fields("membrane "+line), more...))
	return outcome{t, code, stdout.String(), stderr.String()}
}

// exits ends the test unless the command exited with code.
func (o outcome) exits(code int) outcome {
	o.t.Helper()
	if o.code != code {
		o.t.Fatalf("exit code %d, want %d; stderr:\n%s", o.code, code, o.stderr)
	}
	return o
}

// refuses checks for exit code 2, no result, and a message that holds cause.
func (o outcome) refuses(cause string) {
	o.t.Helper()
	if o.code != 2 || o.stdout != "" || !strings.Contains(o.stderr, cause) {
		o.t.Errorf("exit code %d, stdout %q, stderr %q; want a refusal that says %q", o.code, o.stdout, o.stderr, cause)
	}
}

// column returns a column of the printed CSV.
func (o outcome) column(name string) []string {
	o.t.Helper()
	rows, err := csv.NewReader(strings.NewReader(o.stdout)).ReadAll()
	if err != nil || len(rows) == 0 {
		o.t.Fatalf("stdout is not CSV (%v):\n%s", err, o.stdout)
	}
	for i, heading := range rows[0] {
		if heading == name {
			var cells []string
			for _, row := range rows[1:] {
				cells = append(cells, row[i])
			}
			return cells
		}
	}
	o.t.Fatalf("no column %q in %v", name, rows[0])
	return nil
}

// floats returns a column that must hold a number in every row.
func (o outcome) floats(name string) []float64 {
	o.t.Helper()
	var numbers []float64
	for _, cell := range o.column(name) {
		x, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			o.t.Fatalf("column %s: %v", name, err)
		}
		numbers = append(numbers, x)
	}
	return numbers
}
