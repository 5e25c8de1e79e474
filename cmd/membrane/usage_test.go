package main

import (
	"strings"
	"testing"

	"membrane/internal/jobs"
)

func TestUsageErrorsAreBadInput(t *testing.T) {
	invoke(t, "relx").refuses("unknown command")
	invoke(t, "--threads 2").refuses("flags follow the command")
	invoke(t, "help relx").refuses("relx")
	for _, c := range jobs.All() {
		invoke(t, c.Name+" --thraeds 2").refuses("the nearest is --threads")
		invoke(t, c.Name+" --threads").refuses("needs a value")
		invoke(t, c.Name+" --threads -1").refuses("--threads")
		invoke(t, c.Name+" --format xml").refuses("table, csv, json")
		invoke(t, c.Name+" extra").refuses("stray argument")
	}
}

func TestExamplesHaveFoldersOfTheirOwn(t *testing.T) {
	used := map[string]string{}
	for _, job := range jobs.All() {
		if _, rest, saves := strings.Cut(job.Example, "--out "); saves {
			folder := strings.Fields(rest)[0]
			if used[folder] != "" {
				t.Errorf("the examples of %s and %s share the folder %s", used[folder], job.Name, folder)
			}
			used[folder] = job.Name
		}
	}
}

func TestEveryCommandHasHelp(t *testing.T) {
	overview := invoke(t, "--help").exits(0).stdout
	for _, c := range jobs.All() {
		help := invoke(t, c.Name+" --help").exits(0).stdout
		if !strings.Contains(overview, c.Summary) || !strings.Contains(help, "membrane "+c.Name) || c.Example == "" {
			t.Errorf("%s lacks a summary or an example:\n%s", c.Name, help)
		}
	}
}
