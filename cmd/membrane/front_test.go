package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio"
)

// readArray returns the values and the shape of an array in a run folder.
func readArray(t *testing.T, folder, name string) (values []float64, shape []int) {
	t.Helper()
	file, err := os.Open(filepath.Join(folder, strings.TrimSuffix(name, ".npy")+".npy"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	reader, err := npyio.NewReader(file)
	if err == nil {
		err = reader.Read(&values)
	}
	if err != nil {
		t.Fatal(err)
	}
	return values, reader.Header.Descr.Shape
}

func TestFrontWritesBothOutgoingWaves(t *testing.T) {
	folder := t.TempDir()
	o := invoke(t, "front --k 0.1 --t 2000 --init otoc --out", folder).exits(0)
	if fitted, own := o.floats("v_over_vc")[0], o.floats("scheme_v_over_vc")[0]; math.Abs(fitted-own) > 2e-5 {
		t.Errorf("speed %v, and the scheme's is %v", fitted, own)
	}
	values, shape := readArray(t, folder, "profiles_k0.1_t2000")
	var flipped []float64
	for row := range slices.Chunk(values, shape[1]) {
		if time, x, z, rho := row[0], row[1], row[2], row[3]; time == 0 && z == -1 && rho == 1 {
			flipped = append(flipped, x)
		}
	}
	if !slices.Equal(flipped, []float64{-0.5, 0.5}) {
		t.Errorf("z starts at −1 on the sites %v", flipped)
	}
	if plots, _ := filepath.Glob(filepath.Join(folder, "*.png")); len(plots) != 3 {
		t.Errorf("plots %v, want the birth, the shape and the lag", plots)
	}
}

func TestFrontThatIsTooShortShowsNoSpeed(t *testing.T) {
	o := invoke(t, "front --k 0.2 --t 10,500").exits(3)
	if status, speed := o.column("status"), o.column("v_over_vc"); !slices.Equal(status, []string{"too-short", "converged"}) || speed[0] != "" || speed[1] == "" {
		t.Errorf("status %v, speeds %q", status, speed)
	}
}

func TestFrontGivesTheTimeReached(t *testing.T) {
	if reached := invoke(t, "front --k 0.1 --t 0.01,0.3").exits(3).floats("t"); !slices.Equal(reached, []float64{0.1, 0.3}) {
		t.Errorf("t = %v, in steps of 0.1", reached)
	}
}

func TestFrontRefusals(t *testing.T) {
	invoke(t, "front --k 0").refuses("must be positive")
	invoke(t, "front --dt 0").refuses("must be positive")
	invoke(t, "front --dt 0.2").refuses("the limit is")
}
