package continuum

import (
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// basis represents polynomials on [0, 1] by their values at both ends and at
// the Gauss points between them.
type basis struct {
	nodes       []float64
	weights     []float64 // of Gauss quadrature; zero at the ends
	barycentric []float64
	first       *mat.Dense // values at the nodes → derivatives at the nodes
	second      *mat.Dense
}

func newBasis(gaussPoints int) *basis {
	n := gaussPoints + 2
	b := &basis{
		nodes: make([]float64, n), weights: make([]float64, n), barycentric: make([]float64, n),
		first: mat.NewDense(n, n, nil), second: mat.NewDense(n, n, nil),
	}
	quad.Legendre{}.FixedLocations(b.nodes[1:n-1], b.weights[1:n-1], 0, 1)
	slices.Sort(b.nodes[1 : n-1]) // the weights are symmetric
	b.nodes[n-1] = 1
	for i, x := range b.nodes {
		b.barycentric[i] = 1
		for j, other := range b.nodes {
			if j != i {
				b.barycentric[i] /= x - other
			}
		}
	}
	for i, x := range b.nodes {
		sum := 0.0
		for j, other := range b.nodes {
			if j != i {
				entry := b.barycentric[j] / b.barycentric[i] / (x - other)
				b.first.Set(i, j, entry)
				sum += entry
			}
		}
		b.first.Set(i, i, -sum)
	}
	b.second.Mul(b.first, b.first)
	return b
}

// at evaluates the polynomial with the given values.
func (b *basis) at(values []float64, x float64) float64 {
	var above, below float64
	for i, node := range b.nodes {
		if x == node {
			return values[i]
		}
		weight := b.barycentric[i] / (x - node)
		above += weight * values[i]
		below += weight
	}
	return above / below
}

// derivative applies one row of first or second. Taking differences keeps a
// constant part of the values out of the rounding.
func derivative(matrix *mat.Dense, node int, values []float64) float64 {
	sum := 0.0
	for j, entry := range matrix.RawRowView(node) {
		sum += entry * (values[j] - values[node])
	}
	return sum
}
