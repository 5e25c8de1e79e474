// Package table writes rows of results as aligned text, CSV or JSON.
package table

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Table is named columns and rows of cells. A cell is a float64, an integer, a
// string or a bool; nil and NaN are missing values.
type Table struct {
	Columns []string
	// Rows may be walked more than once, and may reuse the slice that it yields.
	Rows iter.Seq[[]any]
}

// Of makes a table of rows that are in memory already.
func Of(columns []string, rows [][]any) Table {
	return Table{Columns: columns, Rows: slices.Values(rows)}
}

// Empty reports whether the table has no rows.
func (t Table) Empty() bool { return !t.LongerThan(0) }

// LongerThan reports whether the table has more than n rows, and walks no further.
func (t Table) LongerThan(n int) bool {
	if t.Rows != nil {
		for range t.Rows {
			if n--; n < 0 {
				return true
			}
		}
	}
	return false
}

// Format is a way to write a table.
type Format string

// The formats.
const (
	Aligned Format = "table"
	CSV     Format = "csv"
	JSON    Format = "json"
)

// Write streams the table to w.
func (t Table) Write(w io.Writer, format Format) error {
	// A bufio.Writer keeps its first error, so one check a row is enough.
	out := bufio.NewWriterSize(w, 1<<16)
	write := t.writeCSV
	switch format {
	case Aligned:
		write = t.writeAligned
	case JSON:
		write = t.writeJSON
	}
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

// each visits the rows, with every cell spelled by text.
func (t Table) each(text func(any) string, visit func([]string) error) error {
	if t.Rows == nil {
		return nil
	}
	cells := make([]string, len(t.Columns))
	for row := range t.Rows {
		if len(row) != len(cells) {
			return fmt.Errorf("table: a row has %d cells for %d columns", len(row), len(cells))
		}
		for i, cell := range row {
			cells[i] = text(cell)
		}
		if err := visit(cells); err != nil {
			return err
		}
	}
	return nil
}

func (t Table) writeCSV(out *bufio.Writer) error {
	records := csv.NewWriter(out)
	if err := records.Write(t.Columns); err != nil {
		return err
	}
	if err := t.each(Text, records.Write); err != nil {
		return err
	}
	records.Flush()
	return records.Error()
}

// writeAligned walks the rows twice, since text/tabwriter would hold them all.
func (t Table) writeAligned(out *bufio.Writer) error {
	widths := make([]int, len(t.Columns))
	measure := func(cells []string) error {
		for i, cell := range cells {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
		return nil
	}
	emit := func(cells []string) error {
		var line strings.Builder
		for i, cell := range cells {
			line.WriteString(cell + strings.Repeat(" ", widths[i]+2-utf8.RuneCountInString(cell)))
		}
		_, err := out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
		return err
	}
	for _, pass := range []func([]string) error{measure, emit} {
		if err := pass(t.Columns); err != nil {
			return err
		}
		if err := t.each(Text, pass); err != nil {
			return err
		}
	}
	return nil
}

// writeJSON writes an array with one object a row, keys in the columns' order.
func (t Table) writeJSON(out *bufio.Writer) error {
	keys := make([]string, len(t.Columns))
	for i, name := range t.Columns {
		keys[i] = jsonText(name) + ": "
	}
	opening, closing := "[\n  {", "[]\n"
	err := t.each(jsonText, func(cells []string) error {
		for i := range cells {
			cells[i] = keys[i] + cells[i]
		}
		_, err := out.WriteString(opening + strings.Join(cells, ", ") + "}")
		opening, closing = ",\n  {", "\n]\n"
		return err
	})
	if err != nil {
		return err
	}
	_, err = out.WriteString(closing)
	return err
}

// Text spells a cell. A float gets the fewest digits that read back the same.
func Text(cell any) string {
	switch x := cell.(type) {
	case nil:
		return ""
	case string:
		return x
	case int:
		return strconv.Itoa(x)
	case float64:
		switch size := math.Abs(x); {
		case math.IsNaN(x):
			return ""
		case math.IsInf(x, 1):
			return "inf"
		case math.IsInf(x, -1):
			return "-inf"
		case size == 0:
			return "0"
		case size < 1e-4 || size >= 1e15:
			return strconv.FormatFloat(x, 'e', -1, 64)
		}
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return fmt.Sprint(cell)
}

func jsonText(cell any) string {
	if x, ok := cell.(float64); ok && !math.IsNaN(x) && !math.IsInf(x, 0) {
		return Text(x)
	}
	text, err := json.Marshal(cell)
	if err != nil || cell == "" { // JSON has no NaN or infinity
		return "null"
	}
	return string(text)
}
