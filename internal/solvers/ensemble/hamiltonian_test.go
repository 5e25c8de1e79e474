package ensemble

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"membrane/internal/solvers/region"
)

// Eight Majoranas act on four qubits.
const majoranas, dimension = 8, 16

type matrix [dimension][dimension]complex128

// monomial takes the state s to phase[s] times the state s^flips.
type monomial struct {
	flips int
	phase [dimension]complex128
}

// product is factor times the γ of the sites in a set of bits, with Jordan and Wigner's γ_2q = Z…ZX and γ_2q+1 = Z…ZY.
func product(factor complex128, sites int) (m monomial) {
	for s := range dimension {
		state, phase := s, factor
		for i := majoranas - 1; i >= 0; i-- {
			if sites>>i&1 == 0 {
				continue
			}
			qubit := 1 << (i / 2)
			phase *= complex(float64(1-bits.OnesCount(uint(state&(qubit-1)))%2*2), 0)
			if i%2 == 1 {
				phase *= complex(0, float64(1-state/qubit%2*2))
			}
			state ^= qubit
		}
		m.flips, m.phase[s] = state^s, phase
	}
	return m
}

// turn multiplies u by exp(i·angle·m), where m² = 1.
func (u *matrix) turn(m *monomial, angle float64) {
	sin, cos := math.Sincos(angle)
	old := *u
	for s := range dimension {
		factor := complex(0, sin) * m.phase[s]
		for j := range dimension {
			u[s^m.flips][j] = complex(cos, 0)*old[s^m.flips][j] + factor*old[s][j]
		}
	}
}

// noisyEvolution draws U(t) for H = −Σ η iγγ − Σ η′ γγγγ, with white noises of
// strength 1 and K². Sweeps to and fro leave an error of second order in the step.
func noisyEvolution(random *rand.Rand, terms []monomial, strengths []float64, t float64) (u matrix) {
	const steps = 12
	for s := range dimension {
		u[s][s] = 1
	}
	for step := range steps {
		for i := range terms {
			if step%2 == 1 {
				i = len(terms) - 1 - i
			}
			u.turn(&terms[i], strengths[i]*math.Sqrt(t/steps)*random.NormFloat64())
		}
	}
	return u
}

// conjugate is U m U†.
func (u *matrix) conjugate(m monomial) (a matrix) {
	for i := range dimension {
		for j := range dimension {
			for s := range dimension {
				a[i][j] += u[i][s^m.flips] * m.phase[s] * cmplx.Conj(u[j][s])
			}
		}
	}
	return a
}

// otoc is tr(ABAB)/16.
func (a *matrix) otoc(b monomial) float64 {
	var trace complex128
	for i := range dimension {
		for j := range dimension {
			trace += a[i][j^b.flips] * b.phase[j] * a[j][i^b.flips] * b.phase[i]
		}
	}
	return real(trace) / dimension
}

// purity is tr ρ² of the state U/4, on the first few qubits of its input and of its output.
func (u *matrix) purity(in, out int) (purity float64) {
	rows := make([][]complex128, 1<<(in+out))
	for i := range dimension {
		for j := range dimension {
			row := i%(1<<out)<<in | j%(1<<in)
			rows[row] = append(rows[row], u[i][j]/4)
		}
	}
	return traceOfSquare(rows)
}

// statePurity is tr ρ² of U|0000⟩, in which each pair has a definite parity, on so many qubits from the first.
func (u *matrix) statePurity(first, qubits int) float64 {
	rows := make([][]complex128, 1<<qubits)
	for i := range dimension {
		row := i >> first % (1 << qubits)
		rows[row] = append(rows[row], u[i][0])
	}
	return traceOfSquare(rows)
}

// intervalPurity is the operator's, between so many Majoranas from in and as many from out.
// Qubits would carry Jordan and Wigner's tails, so it expands ρ in the Majoranas' products.
func (u *matrix) intervalPurity(in, out, width int) (purity float64) {
	for before := range 1 << width {
		a := u.conjugate(product(1, before<<in))
		for after := range 1 << width {
			b, trace := product(1, after<<out), 0i
			for i := range dimension {
				trace += a[i][i^b.flips] * b.phase[i] / dimension
			}
			purity += real(trace * cmplx.Conj(trace))
		}
	}
	return math.Ldexp(purity, -width)
}

// traceOfSquare takes a pure state, with a row for each basis state of the region.
func traceOfSquare(rows [][]complex128) (purity float64) {
	for _, a := range rows {
		for _, b := range rows {
			var rho complex128
			for i := range a {
				rho += a[i] * cmplx.Conj(b[i])
			}
			purity += real(rho * cmplx.Conj(rho))
		}
	}
	return purity
}

func TestTheProcessIsThatOfTheNoisyHamiltonian(t *testing.T) {
	const k, time, draws = 0.5, 0.15, 4000
	var terms []monomial
	var strengths []float64
	for i := range majoranas - 1 {
		terms, strengths = append(terms, product(1i, 0b11<<i)), append(strengths, 1)
	}
	bonds := slices.Clone(terms)
	for i := range majoranas - 3 {
		terms, strengths = append(terms, product(1, 0b1111<<i)), append(strengths, k)
	}
	cut, xs := 2, []int{0, 2, 4}
	random := rand.New(rand.NewPCG(1, 2))
	otocs, pure := make([][]float64, len(bonds)), make([][]float64, len(xs))
	state, states := onState(k, majoranas, []int{2, 4}, []int{0, 2}, time), map[Point][]float64{}
	interval := PurityJob{solved(), region.Layout{Sites: majoranas, Cut: &cut, Widths: []int{3}}, state.K, []int{-1, 0, 2}, state.Times}
	intervals := map[Point][]float64{}
	for draw := range draws {
		u := noisyEvolution(random, terms, strengths, time)
		for p := range state.Points {
			states[p] = append(states[p], u.statePurity(p.X/2, p.Width/2))
		}
		for p := range interval.Points {
			if draw < draws/10 {
				intervals[p] = append(intervals[p], u.intervalPurity(cut, cut+p.X, p.Width))
			}
		}
		a := u.conjugate(bonds[2])
		for i, b := range bonds {
			otocs[i] = append(otocs[i], a.otoc(b))
		}
		for i, x := range xs {
			pure[i] = append(pure[i], u.purity(cut/2, (cut+x)/2))
		}
	}

	for _, p := range purities(t, state) {
		agree(t, fmt.Sprintf("the state's purity at %+v", p.Point), p.Purity, MeanOf(states[p.Point]))
	}
	for _, p := range purities(t, interval) {
		agree(t, fmt.Sprintf("the interval's purity at %+v", p.Point), p.Purity, MeanOf(intervals[p.Point]))
	}
	for _, sampling := range []Sampling{solved(), {Exact, 1 << 22, 1}} {
		sites := spread(t, SpreadJob{sampling, []float64{k}, majoranas, []int{2, 3}, []float64{time}})[0].Sites
		for i := range bonds {
			agree(t, fmt.Sprintf("%s: OTOC on bond %d", sampling.Sampler, i), sites[i].OTOC, MeanOf(otocs[i]))
		}
		for i, p := range purities(t, PurityJob{sampling, cutAt(majoranas, cut), []float64{k}, xs, []float64{time}}) {
			agree(t, fmt.Sprintf("%s: purity at X = %d", sampling.Sampler, p.X), p.Purity, MeanOf(pure[i]))
		}
	}
}
