package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"membrane/internal/report/figures"
)

func TestFiguresPageLinksToWhatItsCommandsReproduce(t *testing.T) {
	t.Chdir(t.TempDir())
	result := invoke(t, "figures --only static-wall,excess --threads 1").exits(0)
	page, err := os.ReadFile("figures/index.html")
	if err != nil {
		t.Fatal(err)
	}
	links := regexp.MustCompile(`(?:href|src)="([^"#:]+)"`).FindAllSubmatch(page, -1)
	if len(links) < 10 {
		t.Fatalf("the page has only %d links", len(links))
	}
	for _, line := range result.column("command") {
		if !strings.Contains(string(page), line) {
			t.Errorf("the page lacks %q", line)
		}
		invoke(t, strings.TrimPrefix(line, "membrane ")).exits(0)
	}
	for _, link := range links {
		name := string(link[1])
		shown, err := os.ReadFile(filepath.Join("figures", name))
		if err != nil {
			t.Error(err)
		}
		dated := slices.Contains([]string{".json", ".pdf"}, filepath.Ext(name))
		if again, err := os.ReadFile(name); err != nil || (!dated && !slices.Equal(again, shown)) {
			t.Errorf("the command does not reproduce %s: %v", name, err)
		}
	}
}

func TestEveryFigureHasAValidCommand(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	all, err := figures.Select(nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range all {
		var stderr strings.Builder
		if program(io.Discard, &stderr).Main(stopped, strings.Fields("membrane "+f.Command)) == 2 {
			t.Errorf("%s: %s", f.Name, &stderr)
		}
	}
}

func TestAFailedFigureCostsOnlyItself(t *testing.T) {
	t.Chdir(t.TempDir())
	invoke(t, "figures --only tension,walls").refuses("static-wall")
	invoke(t, "constants --out figures/tension").exits(0) // another job, which must not be overwritten
	result := invoke(t, "figures --only tension,excess").exits(3)
	page, err := os.ReadFile("figures/index.html")
	if !slices.Equal(result.column("status"), []string{"failed", "converged"}) || !strings.Contains(string(page), "This figure failed") {
		t.Errorf("%v\n%s%s", err, result.stdout, result.stderr)
	}
}
