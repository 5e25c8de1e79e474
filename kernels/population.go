package kernels

// A guided population samples rare histories of a string. In each step its replicas
// evolve by the plain process, are weighed by h(new)/h(old), and are resampled. The
// product Z of the steps' mean weights has the expectation ⟨h(last)/h(first)⟩, for
// any positive guide h.
//
// The guide is kept as a level, h = 2^(−level/LevelUnit), so all arithmetic is in integers.
const (
	LevelUnit = 1 << 12
	// ForbiddenCost is the greatest cost of a site. A replica that pays it has no
	// weight beside one that does not.
	ForbiddenCost = 64 * LevelUnit
	// StiffnessUnit is the Guide.Stiffness of one level for each square site.
	StiffnessUnit = 1 << 16
	// MaxMove is the farthest that a window moves in one step.
	MaxMove = 63
	// MaxReplicas is the size of the largest population.
	MaxReplicas = 1 << 20
)

// PopulationChain describes independent populations of one size. Each replica is a
// window with closed ends, which lies at a place of its own on a longer chain.
type PopulationChain struct {
	Brickwork bool // the sampler, as in StringChain
	K         float64
	Sites     int // in a window, at least 2
	Replicas  int // in a population: a multiple of 256, or of 4 for brickwork
	Seed      uint64
}

// GuideWall is one product h = Π w(i) over the occupied sites i of a window.
type GuideWall struct {
	// Cost is −LevelUnit·log₂ w for each site. Costs add modulo 2^32.
	Cost []uint32
	Bias int64 // added to the level
	// Move takes the window of a replica that chooses this wall to the right, or to
	// the left if negative. Fair bits come in on the left and empty sites on the
	// right. It must be even for brickwork.
	Move int
}

// Guide is the largest of several products, as a rule one wall at several shifts.
// With y = place + Move, a replica chooses the first wall with the least level
//
//	Σ Cost[i] + Bias + Tilt·y + ⌊Stiffness·(y − Centre)²/StiffnessUnit⌋.
//
// Walls are weighed eight at a time.
type Guide struct {
	Walls                   []GuideWall
	Tilt, Stiffness, Centre int64
}

// PopulationStep evolves, weighs, moves and resamples.
type PopulationStep struct {
	Time  float64 // may be 0; for brickwork a multiple of BrickworkStep
	Guide *Guide  // steps that share a guide should share the pointer
}

// PopulationTally sums the weights of one step, which are integers: MaxWeight for
// the replica whose level rose least, and less in proportion for the others.
type PopulationTally struct {
	Rise    int64 // that least rise
	Sum     uint64
	Squares uint64 // of the weights over 2^16, rounded down
}

// MaxWeight is the weight of a step's best replica.
const MaxWeight = 1 << 31

// Population is the state of one population between steps.
type Population struct {
	Blocks []uint64 // as StringRule lays them out
	Levels []int64  // of each replica, when it was last weighed
	Places []int64  // the site of the chain on which each replica's window begins
	Dice   uint64   // the counter behind resampling and incoming bits
}

// PopulationBatch holds populations with the backend. One goroutine at a time may use it.
type PopulationBatch interface {
	// Room is the number of populations that keeps the backend busy. More are allowed.
	Room() int
	// Load replaces the populations with copies of some from PopulationRule.Start or Save.
	Load([]Population) error
	// Save returns copies of the populations.
	Save() ([]Population, error)
	// Run takes every population through the steps. tallies[p][s] is of population p in step s.
	Run(steps []PopulationStep) (tallies [][]PopulationTally, err error)
	Close() error
}

// PopulationEngine runs guided populations. The backends of this module implement it.
type PopulationEngine interface {
	NewPopulationBatch(PopulationChain) (PopulationBatch, error)
}
