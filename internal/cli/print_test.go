package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"membrane/internal/report"
)

func TestOnlyATerminalGetsAShortTable(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	found := report.New(nil)
	found.Columns = []string{"g", "g_err"}
	for range 3000 {
		found.AddRow(0.123456789, 0.001)
	}
	printed := func(p printer) string {
		var text strings.Builder
		p.w = &text
		if err := p.print(found); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	whole := printed(printer{})
	for _, p := range []printer{{}, {format: "table"}, {terminal: true, format: "csv"}} {
		if n := strings.Count(printed(p), "0.123456789"); n != 3000 {
			t.Errorf("%+v prints %d exact rows", p, n)
		}
	}
	if text := printed(printer{terminal: true, folder: "run"}); strings.Count(text, "0.1235  0.0010\n") != shownRows || !strings.HasSuffix(text, filepath.Join("run", "results.csv")+"\n") {
		t.Errorf("a terminal gets:\n%s", text)
	}
	_, path, _ := strings.Cut(strings.TrimSpace(printed(printer{terminal: true})), "whole table is in ")
	if rest, err := os.ReadFile(path); err != nil || string(rest) != whole {
		t.Errorf("%s does not hold the whole table: %v", path, err)
	}
}
