package blocktri

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestSweepAgreesWithDenseLU(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	block := func(diagonal float64) Mat {
		return Mat{{diagonal + random.Float64(), random.Float64()}, {random.Float64(), diagonal + random.Float64()}}
	}
	sweep := NewSweep(0) // reused, and made to grow
	for _, rows := range []int{1, 2, 3, 40} {
		dense, right := mat.NewDense(2*rows, 2*rows, nil), mat.NewVecDense(2*rows, nil)
		for j := range rows {
			r := Row{Sum: block(-3), Right: Vec{random.Float64(), random.Float64()}}
			if j > 0 {
				r.Lower = block(2)
			}
			if j < rows-1 {
				r.Upper = block(2)
			}
			sweep.Add(&r)
			for offset, b := range []Mat{r.Lower, r.Sum.Minus(r.Lower).Minus(r.Upper), r.Upper} {
				if column := j + offset - 1; column >= 0 && column < rows {
					for i := range 4 {
						dense.Set(2*j+i/2, 2*column+i%2, b[i/2][i%2])
					}
				}
			}
			right.SetVec(2*j, r.Right[0])
			right.SetVec(2*j+1, r.Right[1])
		}
		var want mat.VecDense
		if err := want.SolveVec(dense, right); err != nil {
			t.Fatal(err)
		}
		var x Vec
		for j := rows - 1; j >= 0; j-- {
			x = sweep.Unwind(x)
			if !(math.Hypot(x[0]-want.AtVec(2*j), x[1]-want.AtVec(2*j+1)) < 1e-13) {
				t.Errorf("%d rows: x[%d] = %v, want %v, %v", rows, j, x, want.AtVec(2*j), want.AtVec(2*j+1))
			}
		}
	}
}

// x″ = ε (x − 1) with free ends has the solution 1, even where 2 + ε rounds to 2.
func TestTinyRowSumsSurvive(t *testing.T) {
	const rows, epsilon = 1000, 1e-20
	identity := Mat{{1, 0}, {0, 1}}
	sweep := NewSweep(rows)
	for j := range rows {
		r := Row{Sum: Mat{{-epsilon, 0}, {0, -epsilon}}, Right: Vec{-epsilon, -epsilon}}
		if j > 0 {
			r.Lower = identity
		}
		if j < rows-1 {
			r.Upper = identity
		}
		sweep.Add(&r)
	}
	var x Vec
	for range rows {
		if x = sweep.Unwind(x); !(math.Hypot(x[0]-1, x[1]-1) < 1e-12) {
			t.Fatalf("x = %v, want 1, 1", x)
		}
	}
}
