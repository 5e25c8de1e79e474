package main

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// They differ by 1%, and the sampling error is 0.2%.
func TestSaddleAgreesWithSampledPurity(t *testing.T) {
	action := invoke(t, "saddle --k 0.05 --x 0 --t 40").exits(0).floats("action")[0]
	sampled := invoke(t, "purity --k 0.05 --x 0 --t 40 --replicas 2097152").exits(0).floats("s2")[0]
	if math.Abs(action/sampled-1) > 0.02 {
		t.Errorf("action %v, sampled S₂ %v", action, sampled)
	}
}

func TestSaddleWritesItsFields(t *testing.T) {
	folder := t.TempDir()
	invoke(t, "saddle --k 0.1 --x -5 --t 0,10 --out", folder).exits(0)
	x, _ := readArray(t, folder, "x_x-5_t10")
	times, _ := readArray(t, folder, "t_x-5_t10")
	for _, name := range []string{"z_x-5_t10", "zbar_x-5_t10"} {
		if values, shape := readArray(t, folder, name); !slices.Equal(shape, []int{len(times), len(x)}) || values[0] != 0 || values[len(x)-1] != 1 {
			t.Errorf("%s has shape %v, and runs from %v to %v", name, shape, values[0], values[len(x)-1])
		}
	}
	if plots, _ := filepath.Glob(filepath.Join(folder, "*.png")); len(plots) != 2 {
		t.Errorf("plots %v, want the fields and the action", plots)
	}
}

func TestSaddleThatDoesNotConvergeShowsNoAction(t *testing.T) {
	o := invoke(t, "saddle --x 0 --t 0,10 --max-sweeps 2").exits(3)
	if status, action := o.column("status"), o.column("action"); !slices.Equal(status, []string{"converged", "sweep-cap"}) || !slices.Equal(action, []string{"0", ""}) {
		t.Errorf("status %v, actions %q", status, action)
	}
}

func TestSaddleNamesEachRowsArrays(t *testing.T) {
	folder := t.TempDir()
	o := invoke(t, "saddle --k 0.1,0.2 --width 4,30 --x 3 --t 5 --no-plots --out", folder).exits(0)
	if !slices.Equal(o.floats("k"), []float64{0.1, 0.1, 0.2, 0.2}) || !slices.Equal(o.floats("s2"), o.floats("action")) {
		t.Fatal(o.stdout)
	}
	read := func(column string, row int) ([]float64, []int) {
		return readArray(t, folder, strings.TrimSuffix(o.column(column)[row], ".npy"))
	}
	for row, width := range o.floats("width") {
		x, _ := read("x_file", row)
		z, _ := read("z_file", row)
		zBar, _ := read("zbar_file", row)
		for i, place := range x {
			if (z[i] > 0.5) != (0 < place && place < width) || (zBar[len(zBar)-len(x)+i] > 0.5) != (3 < place && place < 3+width) {
				t.Fatalf("row %d: at %v, z does not start on the interval or z̄ does not end on it", row, place)
			}
		}
	}
}

// They differ by the cost of the walls' ends, which is at most 0.1 l for each wall.
func TestSaddleFollowsThePredictedMinimalCut(t *testing.T) {
	for _, flags := range []string{
		"--observable state --sites 120 --x 0,10,60,100 --t 50",
		"--observable state --sites 200 --x 5,50,95 --width 10,100 --t 50",
		"--sites 200 --cut 10 --x -5,30 --width 12,120,158 --t 60",
	} {
		saddle, law := invoke(t, "saddle --k 0.1 "+flags).exits(0), invoke(t, "predict --k 0.1 "+flags).exits(0)
		if got, want := saddle.column("saddle"), law.column("saddle"); !slices.Equal(got, want) {
			t.Errorf("%s: saddles %v, predicted %v", flags, got, want)
		}
		for i, s2 := range saddle.floats("s2") {
			if want := law.floats("s2")[i]; s2 < want-0.01 || s2 > want+2 {
				t.Errorf("%s: row %d has %v, predicted %v", flags, i, s2, want)
			}
		}
	}
}

func TestPredictLeavesEmptyTheRegionThatIsOffTheChain(t *testing.T) {
	o := invoke(t, "predict --k 0.05 --sites 400 --x -100,300 --t 600").exits(0)
	operator, state := o.column("s2"), o.column("s2_state")
	if operator[0] == "" || operator[1] != "" || state[0] != "" || state[1] == "" || !strings.Contains(o.stderr, "leaves the chain") {
		t.Errorf("%s%s", o.stdout, o.stderr)
	}
}

func TestRegionsOffTheChainAreRefused(t *testing.T) {
	for _, job := range []string{"saddle", "predict"} {
		invoke(t, job+" --observable state --sites 100 --x 101").refuses("off the chain")
		invoke(t, job+" --sites 100 --x 20 --width 90").refuses("off the chain")
		invoke(t, job+" --sites 100 --cut 101 --x -5").refuses("off the chain")
		invoke(t, job+" --width 0").refuses("cannot be empty")
		invoke(t, job+" --observable state --cut 3").refuses("a state has none")
	}
}

func TestSaddleRefusals(t *testing.T) {
	invoke(t, "saddle --x 1e9 --t 1e9").refuses("TB of memory")
	invoke(t, "saddle --x 2.5").refuses("whole number")
	invoke(t, "saddle --tol 0").refuses("must be positive")
}
