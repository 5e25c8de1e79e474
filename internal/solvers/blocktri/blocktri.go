// Package blocktri solves block-tridiagonal systems with 2 × 2 blocks in linear
// time and memory. It is written here because gonum has no general banded LU.
package blocktri

// Vec is a pair of unknowns or of right-hand sides.
type Vec [2]float64

// Mat is a block, by rows.
type Mat [2]Vec

// Row is the pair of equations
//
//	Lower (x₋ − x) + Upper (x₊ − x) + Sum x = Right.
//
// On a fine grid the sum of a row's blocks is far smaller than each of them and
// holds all the physics. Given apart, it is never lost in their rounding.
// The first row's Lower and the last row's Upper must be zero.
type Row struct {
	Lower, Upper, Sum Mat
	Right             Vec
}

// BytesPerRow is the memory that a Sweep keeps for each row.
const BytesPerRow = 6 * 8

// link is an eliminated row: x = x₊ − gain x₊ + offset.
type link struct {
	gain   Mat
	offset Vec
}

// Sweep eliminates rows as they arrive, without pivoting between blocks. A
// singular block shows as NaN or Inf in the solution.
type Sweep struct {
	links    []link
	negative bool
}

// NewSweep makes room for a number of rows.
func NewSweep(rows int) *Sweep { return &Sweep{links: make([]link, 0, rows)} }

// Add appends the next row.
func (s *Sweep) Add(r *Row) {
	sum, right := r.Sum, r.Right
	if n := len(s.links); n > 0 {
		last := &s.links[n-1]
		sum = sum.Minus(r.Lower.times(last.gain))
		right = right.Minus(r.Lower.apply(last.offset))
	}
	pivot := sum.Minus(r.Upper)
	s.negative = (s.negative && len(s.links) > 0) != (pivot.determinant() < 0)
	inverse := pivot.inverse()
	s.links = append(s.links, link{inverse.times(sum), inverse.apply(right)})
}

// Negative reports whether the latest system's determinant is.
func (s *Sweep) Negative() bool { return s.negative }

// Unwind removes the last row and returns its unknowns, given those of the row
// after it (zero for the last row of all). Unwinding every row gives the whole
// solution, backwards, and leaves the Sweep ready for another system.
func (s *Sweep) Unwind(next Vec) Vec {
	last := &s.links[len(s.links)-1]
	s.links = s.links[:len(s.links)-1]
	return next.Minus(last.gain.apply(next).Minus(last.offset))
}

// Minus is v − w.
func (v Vec) Minus(w Vec) Vec { return Vec{v[0] - w[0], v[1] - w[1]} }

// Minus is m − n.
func (m Mat) Minus(n Mat) Mat { return Mat{m[0].Minus(n[0]), m[1].Minus(n[1])} }

func (m Mat) apply(v Vec) Vec {
	return Vec{m[0][0]*v[0] + m[0][1]*v[1], m[1][0]*v[0] + m[1][1]*v[1]}
}

func (m Mat) times(n Mat) Mat {
	return Mat{
		{m[0][0]*n[0][0] + m[0][1]*n[1][0], m[0][0]*n[0][1] + m[0][1]*n[1][1]},
		{m[1][0]*n[0][0] + m[1][1]*n[1][0], m[1][0]*n[0][1] + m[1][1]*n[1][1]},
	}
}

func (m Mat) determinant() float64 { return m[0][0]*m[1][1] - m[0][1]*m[1][0] }

func (m Mat) inverse() Mat {
	scale := 1 / m.determinant()
	return Mat{{m[1][1] * scale, -m[0][1] * scale}, {-m[1][0] * scale, m[0][0] * scale}}
}
