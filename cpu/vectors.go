package cpu

import "membrane/kernels"

// vectorSet is an instruction set, with its twins of the kernels' inner loops.
// Those of portable Go are nil, and the definitions in kernels run in their place.
type vectorSet struct {
	name string

	thetaStep, thetaRates thetaRoutine
	front                 frontRoutine
	sweep                 sweepRoutine
	exactEvents           func(header, window []uint64, events int, quartic uint64, thinning int)
	brickworkSteps        func(header, cells []uint64, sites int, inversions []uint64)
	population            kernels.PopulationLoops
}

func (v *vectorSet) String() string { return v.name }

func portable() vectorSet { return vectorSet{name: "portable Go"} }
