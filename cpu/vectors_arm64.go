//go:build !purego

package cpu

import "membrane/kernels"

// widestVectors needs no check, as every arm64 processor has NEON.
func widestVectors(Options) vectorSet {
	return vectorSet{
		name:      "NEON",
		thetaStep: thetaStepNEON, thetaRates: thetaRatesNEON, front: frontStepNEON, sweep: sweepStepNEON,
		exactEvents: exactEventsNEON, brickworkSteps: brickworkStepsNEON,
		population: kernels.PopulationLoops{Transpose: transposeNEON, AddCosts: addCostsNEON, ShiftRow: shiftRowNEON},
	}
}
