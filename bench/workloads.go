package bench

import (
	"encoding/binary"
	"hash/fnv"
	"math"

	"membrane/kernels"
)

// workload is a kernel at one size. Every contender does the same work on it.
type workload struct {
	kernel       string
	sites, batch int
	unit         string  // of a rate
	work         float64 // in one unit of a trial
	start        func(kernels.Backend) (trial, error)

	// For peers: their kind, their arguments, and the steps or time in one unit.
	peerKind   string
	peerArgs   []any
	peerLength int
}

const siteUpdates = "site updates/s"

// surveyWorkloads run from sizes that sit in the first cache to 100 times those,
// and then over batches.
func surveyWorkloads() []workload {
	return []workload{
		thetaWorkload(0.02, 1), thetaWorkload(0.002, 1), thetaWorkload(1e-4, 1), thetaWorkload(0.02, 16), thetaWorkload(0.02, 128),
		frontWorkload(4000, 1), frontWorkload(400_000, 1), frontWorkload(4000, 64),
		saddleWorkload(400, 1), saddleWorkload(40_000, 1), saddleWorkload(400, 64),
		filledWorkload(false, 1024, 8, 1), filledWorkload(false, 102_400, 4, 1), filledWorkload(false, 1024, 512, 1),
		spreadingWorkload(false, 2),
		filledWorkload(true, 1024, 64, 8), filledWorkload(true, 102_400, 16, 8), filledWorkload(true, 1024, 4096, 8),
		spreadingWorkload(true, 64),
		populationWorkload(false, 16, 1024), populationWorkload(false, 256, 256), populationWorkload(true, 16, 1024),
	}
}

// peerWorkloads are those that the peers are raced on.
func peerWorkloads() []workload {
	return []workload{
		thetaWorkload(0.02, 1), thetaWorkload(0.002, 1),
		filledWorkload(false, 1024, 8, 96), filledWorkload(true, 1024, 256, 96),
	}
}

// hooks makes a trial of three functions.
type hooks struct {
	onRun    func(units int) error
	onAnswer func() (answer, error)
	onClose  func() error
}

func (h hooks) run(units int) error     { return h.onRun(units) }
func (h hooks) answer() (answer, error) { return h.onAnswer() }
func (h hooks) close() error            { return h.onClose() }

// digest hashes slices of numbers. It is never 0.
func digest(arrays ...any) uint64 {
	hash := fnv.New64a()
	for _, array := range arrays {
		_ = binary.Write(hash, binary.LittleEndian, array) // a hash takes all that it is given
	}
	return hash.Sum64() | 1
}

// smoothStep falls from 1 to 0 over a tenth of the sites.
func smoothStep(sites int) []float64 {
	step := make([]float64, sites)
	for i := range step {
		step[i] = 1 / (1 + math.Exp(40*(float64(i)/float64(sites)-0.5)))
	}
	return step
}
