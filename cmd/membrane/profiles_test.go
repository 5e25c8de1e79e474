package main

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/interp"
)

// curve interpolates an array that a row names, over the axis that it names.
func curve(t *testing.T, o outcome, folder string, row int, axis, array string) func(float64) float64 {
	t.Helper()
	xs, _ := readArray(t, folder, o.column(axis)[row])
	values, _ := readArray(t, folder, o.column(array)[row])
	var line interp.PiecewiseLinear
	if err := line.Fit(xs, values); err != nil {
		t.Fatal(err)
	}
	return line.Predict
}

// Three solvers that share no equation give the same walls.
func TestSavedWallsAgree(t *testing.T) {
	const speeds = " --v 0,-0.8,0.95,1e-4 --no-plots --out"
	limit, fine, small := t.TempDir(), t.TempDir(), t.TempDir()
	walls := invoke(t, "tension"+speeds, limit).exits(0).column("wall_file")
	lattice := invoke(t, "relax --k 0.001 --method newton --half-width 30"+speeds, fine).exits(0)
	constants := invoke(t, "constants --out", small).exits(0)
	beta := curve(t, constants, small, slices.Index(constants.column("name"), "curvature"), "x_file", "beta_file")
	for i, name := range walls {
		theta, phi := curve(t, lattice, fine, i, "y_file", "theta_file"), curve(t, lattice, fine, i, "y_file", "phi_file")
		values, _ := readArray(t, limit, name)
		if len(values) < 3*500 {
			t.Fatalf("%s has %d values", name, len(values))
		}
		for row := range slices.Chunk(values, 3) {
			y := row[0]
			if !(math.Abs(row[1]-theta(y))+math.Abs(row[2]-phi(y)) < 2e-5) {
				t.Fatalf("%s: y, θ, φ = %v, and the lattice has %v, %v", name, row, theta(y), phi(y))
			}
			if response := (row[1] - row[2]) / (2e-4 * 16 * math.Sqrt2); i == 3 && !(math.Abs(response-beta(y)) < 1e-6) {
				t.Fatalf("(θ − φ)/2v = %v at y = %v, and β = %v", response, y, beta(y))
			}
		}
	}
}
