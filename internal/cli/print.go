package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"membrane/internal/report"
	"membrane/internal/report/table"
)

// A terminal gets the first shownRows of a table that is longer than longTable.
const (
	longTable = 1000
	shownRows = 100
)

// printer writes a result: for reading on a terminal, and whole and exact anywhere else.
type printer struct {
	w        io.Writer
	terminal bool
	format   string // "" leaves it to the printer
	folder   string // holds the whole result, if it is named
}

func (p printer) print(found *report.Report) (err error) {
	switch text, named := found.Texts[p.format]; {
	case named:
		_, err = io.WriteString(p.w, text)
	case !p.terminal || (p.format != "" && p.format != string(table.Aligned)):
		err = found.Write(p.w, table.Format(p.format))
	case found.LongerThan(longTable):
		err = p.printHead(found.Table)
	default:
		err = found.ForReading(longTable).Write(p.w, table.Aligned)
	}
	if err != nil {
		return fmt.Errorf("cannot print the result: %w", err)
	}
	return nil
}

// printHead saves a table that no folder holds, so that the rows left out are not lost.
func (p printer) printHead(t table.Table) error {
	whole := filepath.Join(p.folder, "results.csv")
	if p.folder == "" {
		file, err := os.CreateTemp("", "membrane-*.csv")
		if err != nil {
			return t.Write(p.w, table.Aligned)
		}
		if whole, err = file.Name(), errors.Join(t.Write(file, table.CSV), file.Close()); err != nil {
			return errors.Join(os.Remove(whole), t.Write(p.w, table.Aligned))
		}
	}
	if err := t.ForReading(shownRows).Write(p.w, table.Aligned); err != nil {
		return err
	}
	_, err := fmt.Fprintf(p.w, "… these are the first %d rows; the whole table is in %s\n", shownRows, whole)
	return err
}
