//go:build !purego

package cpu

import (
	"golang.org/x/sys/cpu"

	"membrane/kernels"
)

func widestVectors(o Options) vectorSet {
	population := kernels.PopulationLoops{Transpose: transposeAVX2, AddCosts: addCostsAVX2, ShiftRow: shiftRowAVX2}
	switch x := cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA || !x.HasBMI2 || !x.HasPOPCNT:
		return portable()
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL && !o.NoAVX512:
		return vectorSet{
			name:      "AVX-512",
			thetaStep: thetaStepAVX512, thetaRates: thetaRatesAVX512, front: frontStepAVX512, sweep: sweepStepAVX512,
			exactEvents: exactEventsAVX512, brickworkSteps: brickworkStepsAVX512, population: population,
		}
	}
	return vectorSet{
		name:      "AVX2",
		thetaStep: thetaStepAVX2, thetaRates: thetaRatesAVX2, front: frontStepAVX2, sweep: sweepStepAVX2,
		exactEvents: exactEventsAVX2, brickworkSteps: brickworkStepsAVX2, population: population,
	}
}
