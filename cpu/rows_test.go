package cpu

import (
	"slices"
	"testing"

	"membrane/kernels"
)

func TestAssemblyStaysWithinItsOverrun(t *testing.T) {
	const untouched, start = -1.0, lineFloats
	for _, b := range everyWay(t, 1)[1:] {
		v := b.vectors
		// Each routine writes to the first two rows, from start on.
		for name, routine := range map[string]func(rows [][]float64, count int){
			"theta": func(r [][]float64, count int) {
				v.stepTheta(&kernels.ThetaRule{}, kernels.Folded{Theta: r[0], Phi: r[1]}, kernels.Folded{Theta: r[2], Phi: r[3]}, start, start+count-1)
			},
			"front": func(r [][]float64, count int) {
				v.front(new([4]float64), &r[0][start], &r[2][start], count)
				v.front(new([4]float64), &r[1][start], &r[2][start], count)
			},
			"saddle": func(r [][]float64, count int) {
				v.sweep(new([3]float64), &r[0][start], &r[2][start], &r[3][start], &r[3][start], &r[1][start], count)
			},
		} {
			for count := 1; count <= 3*overrun; count++ {
				rows := newRows(4, start+count+3*overrun)
				for i := range rows[0] {
					rows[0][i], rows[1][i] = untouched, untouched
				}
				routine(rows, count)
				for _, row := range rows[:2] {
					outside := slices.Concat(row[:start], row[start+count+overrun-1:])
					if slices.Contains(row[start:start+count], untouched) || slices.Min(outside) != untouched || slices.Max(outside) != untouched {
						t.Fatalf("%s in %v, for %d values, left %v", name, v, count, row)
					}
				}
			}
		}
	}
}
