package population

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"membrane/internal/solvers/chain"
)

// Sample is the outcome of independent populations.
type Sample struct {
	Replicas int         // in each
	LnZ      [][]float64 // LnZ[p][m] is of population p at mark m; the last mark is the end
	Crowding []float64   // for each population, the mean over steps of 1/(effective size)
}

// Past these limits the mean of Z rests on populations too rare to have been seen.
const (
	mostSpread     = 1.5
	leastEffective = 16
)

func (s Sample) first(n int) Sample { return Sample{s.Replicas, s.LnZ[:n:n], s.Crowding[:n:n]} }

func (s Sample) at(mark int) []float64 {
	column := make([]float64, len(s.LnZ))
	for p, marks := range s.LnZ {
		if mark >= 0 {
			column[p] = marks[mark]
		}
	}
	return column
}

// LnMean estimates ln⟨Z⟩ at the end.
func (s Sample) LnMean() chain.Estimate { return s.Growth(-1, len(s.LnZ[0])-1) }

// Growth estimates the change in ln⟨Z⟩ between two marks; −1 is the start. The mean
// of ln Z would be low by a term in 1/Replicas, but that of Z has no bias. The
// jackknife gives the error, and takes out the bias of the last logarithm.
func (s Sample) Growth(from, to int) chain.Estimate {
	n := float64(len(s.LnZ))
	before, after := s.at(from), s.at(to)
	sumBefore, sumAfter := floats.LogSumExp(before), floats.LogSumExp(after)
	changes := make([]float64, len(s.LnZ)) // when one population is left out
	for p := range changes {
		changes[p] = math.Log1p(-math.Exp(after[p]-sumAfter)) - math.Log1p(-math.Exp(before[p]-sumBefore))
	}
	mean, deviation := stat.MeanStdDev(changes, nil)
	return chain.Estimate{Value: sumAfter - sumBefore - (n-1)*mean, Err: deviation * (n - 1) / math.Sqrt(n)}
}

// Spread is the standard deviation of the last ln Z. A population that has died out
// counts as 5 below ln⟨Z⟩, since it does the mean no more harm than that.
func (s Sample) Spread() float64 {
	last := s.at(len(s.LnZ[0]) - 1)
	floor := floats.LogSumExp(last) - math.Log(float64(len(last))) - 5
	for p := range last {
		last[p] = max(last[p], floor)
	}
	return stat.StdDev(last, nil)
}

// EffectiveSize is the harmonic mean, over steps and populations, of (Σ weight)²/Σ weight².
func (s Sample) EffectiveSize() float64 { return 1 / stat.Mean(s.Crowding, nil) }

// Collapse says why the sample cannot be trusted, or is empty.
func (s Sample) Collapse() string {
	if spread := s.Spread(); !(spread <= mostSpread) {
		return fmt.Sprintf("ln Z spreads by %.2g over populations of %d replicas, and the limit is %v", spread, s.Replicas, mostSpread)
	}
	if size := s.EffectiveSize(); !(size >= leastEffective) {
		return fmt.Sprintf("only %.2g of a population's %d replicas carry its weight, and the limit is %d", size, s.Replicas, leastEffective)
	}
	return ""
}

// strained reports whether the sample is near enough to collapse that a few
// populations could hide it.
func (s Sample) strained() bool {
	return !(s.Spread() <= 0.6*mostSpread && s.EffectiveSize() >= 2*leastEffective)
}
