package continuum

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"membrane/internal/solvers/blocktri"
)

// element is one interval of the mesh, on which A and B are polynomials that
// obey the equations at the Gauss points.
type element struct {
	left, width float64
	values      [2][]float64
	// response says how Newton's correction at the Gauss points, less that at
	// the left end, follows from the ends. Its rows are the points of A, then of B.
	response *mat.Dense
}

// The columns of an element's response.
const (
	fixedEnds = 0 // with no correction at the ends
	perShift  = 1 // per correction of A, then B, at both ends
	perJump   = 3 // per further correction of A, then B, at the right end
	columns   = 5
)

func (e *element) place(b *basis, node int) float64 { return e.left + e.width*b.nodes[node] }

func (e *element) value(node int) blocktri.Vec {
	return blocktri.Vec{e.values[0][node], e.values[1][node]}
}

// at is A and B a fraction t along the element.
func (e *element) at(b *basis, t float64) blocktri.Vec {
	return blocktri.Vec{b.at(e.values[0], t), b.at(e.values[1], t)}
}

func (e *element) slope(b *basis, node int) blocktri.Vec {
	return blocktri.Vec{derivative(b.first, node, e.values[0]) / e.width, derivative(b.first, node, e.values[1]) / e.width}
}

// condense solves the linearised equations inside the element for its response,
// and reports whether it could. The matrix and pivots are scratch space.
func (e *element) condense(s Sketch, b *basis, matrix *mat.Dense, pivots []int) bool {
	points, area := len(b.nodes)-2, e.width*e.width
	matrix.Zero()
	e.response.Zero()
	for node := 1; node <= points; node++ {
		force, byValue, bySlope := s.force(s.pointAt(e.place(b, node), e.value(node), e.slope(b, node)))
		first, second := b.first.RawRowView(node), b.second.RawRowView(node)
		for field := range 2 {
			row, right := matrix.RawRowView(field*points+node-1), e.response.RawRowView(field*points+node-1)
			drift := e.width * bySlope[field]
			for j := 1; j <= points; j++ {
				row[field*points+j-1] = second[j] + drift*first[j]
			}
			for other := range 2 {
				row[other*points+node-1] += area * byValue[field][other]
				right[perShift+other] = -area * byValue[field][other]
			}
			right[fixedEnds] = -derivative(b.second, node, e.values[field]) - area*force[field]
			right[perJump+field] = -second[points+1] - drift*first[points+1]
		}
	}
	if !lapack64.Getrf(matrix.RawMatrix(), pivots) {
		return false
	}
	lapack64.Getrs(blas.NoTrans, matrix.RawMatrix(), e.response.RawMatrix(), pivots)
	return true
}

// endSlope is the corrected slope at one end of an element:
// fixed + shift·(left correction) + jump·(right correction − left correction).
type endSlope struct {
	fixed       blocktri.Vec
	shift, jump blocktri.Mat
}

func (e *element) endSlope(b *basis, node int) endSlope {
	points, first := len(b.nodes)-2, b.first.RawRowView(node)
	end := endSlope{fixed: e.slope(b, node)}
	for field := range 2 {
		var sums [columns]float64
		sums[perJump+field] = first[points+1]
		for j := 1; j <= points; j++ {
			for column, x := range e.response.RawRowView(field*points + j - 1) {
				sums[column] += first[j] * x
			}
		}
		end.fixed[field] += sums[fixedEnds] / e.width
		for other := range 2 {
			end.shift[field][other] = sums[perShift+other] / e.width
			end.jump[field][other] = sums[perJump+other] / e.width
		}
	}
	return end
}

// correct applies a fraction of the correction that has these values at the ends.
func (e *element) correct(left, right blocktri.Vec, fraction float64) {
	for field, values := range e.values {
		points := len(values) - 2
		values[0] += fraction * left[field]
		values[points+1] += fraction * right[field]
		for j := 1; j <= points; j++ {
			response := e.response.RawRowView(field*points + j - 1)
			correction := left[field] + response[fixedEnds]
			for other := range 2 {
				correction += response[perShift+other]*left[other] + response[perJump+other]*(right[other]-left[other])
			}
			values[j] += fraction * correction
		}
	}
}
