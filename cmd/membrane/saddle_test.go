package main

import (
	"math"
	"path/filepath"
	"slices"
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

func TestSaddleRefusals(t *testing.T) {
	invoke(t, "saddle --x 1e9 --t 1e9").refuses("TB of memory")
	invoke(t, "saddle --x 2.5").refuses("whole number")
	invoke(t, "saddle --tol 0").refuses("must be positive")
}
