package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestStringCommandsRefuseBadInput(t *testing.T) {
	for line, cause := range map[string]string{
		"strings --sites 8 --start 2,8":                               "off the chain",
		"strings --sites 8 --start -1,2":                              "off the chain",
		"strings --start 9000000000000000000":                         "off an automatic chain",
		"strings --start 2,3,2":                                       "repeated",
		"strings --t 1,-1":                                            "not negative",
		"strings --k -0.1":                                            "between 0 and",
		"strings --sites 0":                                           "at least 2",
		"strings --sites 1":                                           "between 2 and",
		"strings --sites 25 --sampler master":                         "at most 24 sites",
		"strings --start 0,30 --sampler master":                       "at most 24 sites",
		"strings --t 1e9 --sampler master":                            "longest time",
		"strings --t 0.3 --sampler brickwork":                         "multiple of brickwork's step",
		"strings --k 11 --sampler brickwork":                          "limit of brickwork",
		"strings --replicas 0":                                        "replicas = 0",
		"strings --t 1e300":                                           "limit of",
		"strings --t 1e300 --sites 8":                                 "years",
		"strings --t 1:90000:1 --sites 2000000":                       "memory",
		"purity --sites 8 --cut 9":                                    "off the chain",
		"purity --sites 8 --cut 2 --x -3":                             "second cut",
		"purity --t 1.7e308":                                          "limit of",
		"purity --x 9000000000000000000":                              "beyond the limit",
		"purity --error 0.1":                                          "target of --method guided",
		"purity --method guided --replicas 1e6":                       "set --error",
		"purity --method guided --sampler master":                     "no guide",
		"purity --method guided --width 4":                            "--sampler master is exact",
		"purity --method guided --sites 8 --x 5":                      "second cut",
		"purity --observable state":                                   "--sampler master is exact",
		"purity --width 4 --sampler brickwork":                        "saddle",
		"purity --sampler master --width 0":                           "cannot be empty",
		"purity --sampler master --width 21":                          "off the chain",
		"purity --sampler master --width 4 --x 9":                     "off the chain",
		"purity --sampler master --observable state --x -1":           "off the chain",
		"purity --sampler master --observable state --x 18 --width 3": "off the chain",
		"purity --sampler master --observable state --cut 2":          "a state has none",
		"purity --sampler master --observable state --sites 9":        "must be even",
		"purity --sampler master --observable state --sites 26":       "at most 24 sites",
		"butterfly --error 0":                                         "positive",
		"butterfly --error 1e-12":                                     "years",
		"butterfly --k 1e-300":                                        "window",
		"butterfly --k 0.1,-1":                                        "between 0 and",
		"butterfly --depth 1":                                         "shallower",
		"butterfly --k 0.1 --replicas 1000000000":                     "memory",
	} {
		t.Run(line, func(t *testing.T) { invoke(t, line).refuses(cause) })
	}
}

func TestStringCommandsGiveTheirNotes(t *testing.T) {
	for line, note := range map[string]string{
		"strings --start 0 --t 1":                      "fermionic",
		"strings --sites 12 --t 2":                     "near an end",
		"strings --t 1 --sampler brickwork":            "approximate",
		"strings --t 0.001":                            "unreliable",
		"purity --k 1 --t 8":                           "--method guided",
		"butterfly --k 0":                              "left blank",
		"strings --k 0 --t 0,30":                       "",
		"strings --k 0.1 --t 50":                       "",
		"strings --k 30 --t 0.0000001,0.01 --seed -1":  "unreliable",
		"strings --k 1.4 --t 0.1,12 --start 1000,1001": "",
	} {
		got := invoke(t, line+" --backend cpu --replicas 1").exits(0).stderr
		if !strings.Contains(got, note) || note != "near an end" && strings.Contains(got, "near an end") || note == "" && got != "" {
			t.Errorf("%s: stderr is %q, want the note %q", line, got, note)
		}
	}
}

func TestStringCommandsLabelTheirRows(t *testing.T) {
	rows := invoke(t, "purity --k 0.5 --t 0,30 --sampler brickwork --replicas 1001").exits(0)
	for column, want := range map[string][]string{
		"kind": {"value", "upper_bound"}, "purity_err": {"0", ""}, "replicas": {"1004", "1004"},
		"sampler": {"brickwork-approximate", "brickwork-approximate"},
	} {
		if got := rows.column(column); !slices.Equal(got, want) {
			t.Errorf("%s is %q, want %q", column, got, want)
		}
	}
}

func TestGuidedPurityMeetsTheOtherMethods(t *testing.T) {
	for common, other := range map[string]string{
		"purity --k 0.3 --sites 14 --cut 5 --x -3,0,4 --t 0,3": "--sampler master",
		"purity --k 0.1 --x -5,0,5 --t 8":                      "--replicas 2e5",
		"purity --k 0.1 --x -5,0,5 --t 8 --sampler brickwork":  "--replicas 5e4",
	} {
		got, want := invoke(t, common+" --method guided").exits(0), invoke(t, common+" "+other).exits(0)
		for _, column := range []string{"s2", "purity"} {
			for i, x := range got.floats(column) {
				if y := want.floats(column)[i]; !(math.Abs(x-y) <= 1e-12+3*math.Hypot(got.floats(column + "_err")[i], want.floats(column + "_err")[i])) {
					t.Errorf("%s: %s is %v in row %d, and %v with %s", common, column, x, i, y, other)
				}
			}
		}
	}
}

func TestAFailedGuidedRowShowsNoNumber(t *testing.T) {
	rows := invoke(t, "purity --method guided --k 0.5 --sites 56 --t 25 --error 1").exits(3)
	for column, want := range map[string]string{"status": "past-limit", "kind": "", "purity": "", "purity_err": "", "s2": "", "s2_err": ""} {
		if got := rows.column(column); !slices.Equal(got, []string{want}) {
			t.Errorf("%s is %q, want %q", column, got, want)
		}
	}
}

func TestStringCommandsDrawTheirPlots(t *testing.T) {
	for line, files := range map[string][]string{
		"strings --t 0 --sites 2":                    {"lightcone.png", "density.pdf", "density.npy", "otoc.npy"},
		"purity --k 1 --t 8,9 --replicas 1":          {"s2.png"},
		"purity --k 0.2,0.3 --t 0,2 --method guided": {"s2_k0.2.png", "s2_k0.3.png"},
		"butterfly --k 0,0.5,1 --error 0.01":         {"butterfly.png"},
	} {
		out := filepath.Join(t.TempDir(), "run")
		invoke(t, line+" --out", out).exits(0)
		for _, file := range files {
			if _, err := os.Stat(filepath.Join(out, file)); err != nil {
				t.Errorf("%s: %v", line, err)
			}
		}
	}
}
