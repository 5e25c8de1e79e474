package config

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"membrane/internal/support/lists"
)

const clean = "k = 1\nmax-steps = 1000\nquiet = true\nv = [-0.5, 0.25]\n"

func inUTF16(order unicode.Endianness, mark unicode.BOMPolicy) string {
	text, _ := unicode.UTF16(order, mark).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
	return text
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := []Setting{{"k", "1", false}, {"max-steps", "1000", false}, {"quiet", "true", false}, {"v", "-0.5,0.25", false}}
	for name, text := range map[string]string{
		"clean":            clean,
		"BOM":              "\ufeff" + clean,
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16LE":         inUTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":         inUTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE no mark": inUTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE no mark": inUTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"no-break spaces":  strings.ReplaceAll(clean, " ", "\u00a0"),
		"Latin-1 comment":  "# caf\xe9\n" + clean,
		"other spellings":  "K = 1.0\nMax_Steps = 1e3\n'--quiet' = 'true'\nV = '-0.5,0.25'",
		"JSON":             ` {"k": 1, "max_steps": "1000", "quiet": true, "v": [-0.5, "0.25"]}`,
		"run.json":         `{"format_version": 1, "shard": 1, "seed": 3, "parameters": {"k": [1], "max-steps": 1000, "quiet": true, "v": [-0.5, 0.25]}}`,
	} {
		file, err := Parse([]byte(text))
		slices.SortFunc(file.Settings, func(a, b Setting) int { return strings.Compare(a.Key, b.Key) })
		if err != nil || !slices.Equal(file.Settings, want) {
			t.Errorf("%s: %v, %v", name, file.Settings, err)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for _, c := range [][2]string{
		{"k = 1\nK = 2", "twice"},
		{`{"k": 1, "k": 2}`, "twice"},
		{`{"format_version": 1, "parameters": {"k": 1, "k": 2}}`, "twice"},
		{`{"format_version": 99, "parameters": {}}`, "newer"},
		{"{\n\"k\": 1,\n}", "line 3"},
		{`{"k": 1} {"k": 2}`, "line 1"},
		{"# first\nk = 0,5", "line 2"},
		{"v = 0:1:0.1", `in quotes, as "0:1:0.1"`},
		{"method = newton", `"0:0.9:0.1"`},
		{"k = 1/200 # weak", `in quotes, as "1/200"`},
		{"{\n\"k\": 10^-3,\n\"v\": 1}", "write 1e-3"},
		{"v = (0.1, 0.2)", "write 0.1,0.2, in quotes"},
		{"t = 10:20:10", "quotes"},
		{"method = “newton”", "curly"},
		{"out = 'caf\xe9'", "UTF-8"},
		{`v = ["0,5"]`, "decimal mark"},
		{`command = ""`, "must name a command"},
		{"v = [[1]]", "flat"},
		{"[other]\nk = 1", "top level"},
		{"\x89PNG\x00\x00", "not text"},
		{"v = " + strings.Repeat("[", 1e5), "limit"},
		{"v = [" + strings.Repeat("1,", 6e5) + "]", "limit"},
		{"v = [" + strings.Repeat("1,", 1e5+1) + "]", "limit"},
		{strings.Repeat("a.", 1e4) + "a = 1", "limit"},
		{strings.Repeat("a = 1\n", 1e4), "limit"},
	} {
		if _, err := Parse([]byte(c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.40q: %v; want an error that says %q", c[0], err, c[1])
		}
	}
}

func TestAnArrayRaisesNoDoubtOfItsCommas(t *testing.T) {
	for text, doubts := range map[string]int{"t = [0, 5]": 0, "t = [1, 500]": 0, `t = "0,5"`: 1, `v = ["-1:0.1:1", 2]`: 1} {
		file, err := Parse([]byte(text))
		if err != nil || len(lists.Doubts(file.Settings[0].Text, false)) != doubts {
			t.Errorf("%s: %v, %v; want %d doubts", text, file.Settings, err, doubts)
		}
	}
}

func TestSizeLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.toml")
	if err := os.WriteFile(path, make([]byte, maxBytes+1), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path); err == nil || !strings.Contains(err.Error(), "8 MiB") {
		t.Error(err)
	}
}

// No file makes the reader panic, or set one key twice.
func FuzzParse(f *testing.F) {
	f.Add([]byte(clean))
	f.Add([]byte(`{"format_version": 1, "command": "relax", "parameters": {"k": [1, "2"]}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, _ := Parse(data)
		seen := map[string]bool{}
		for _, s := range file.Settings {
			if seen[s.Key] {
				t.Fatalf("%q is set twice", s.Key)
			}
			seen[s.Key] = true
		}
	})
}
