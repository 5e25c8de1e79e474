package kernels

// StringChain is an ensemble of Majorana strings: open chains of bits, set on the
// occupied sites, in which each bond swaps at rate 4, and each odd window of four
// sites inverts at rate 4K².
//
// Replicas come in blocks. A block's history depends only on Seed, K and its own
// number, and on the chain's ends only once it comes near them. Replicas in a
// block share clocks and are correlated; blocks are independent.
type StringChain struct {
	// Brickwork replaces the swaps' clocks by steps of ¼ in time, which swap the
	// even bonds and then the odd ones, each on a fair coin. It needs K ≤ 10.
	Brickwork bool
	K         float64 // at most 1000
	Sites     int     // at least 2
	Seed      uint64
	// Origin is the site from which random streams are counted, a multiple of
	// StringCell. To add empty sites on the left changes nothing if it moves too.
	Origin int

	// The start is fair random bits on FairFrom…FairTo−1, and the sites in Ones are occupied.
	FairFrom, FairTo int
	Ones             []int

	Tally StringTally
	Looks int // how many tallies are kept apart; 1 for TallyFronts
	Depth int // the site to which Follow brings back a front that has passed it
}

// StringCell is the number of sites that the brickwork sampler packs together.
const StringCell = 128

// StringTally says what a measurement of the ensemble counts.
type StringTally int

// A pair is two sums over blocks: of a block's count of replicas, and of its square.
const (
	// TallyProfile has four pairs for each site i, which count the replicas that
	// occupy i, that differ on i and i+1, whose left end is i, and whose right end is.
	// Four sums follow: of a block's number of occupied sites, and of the three
	// digits of its square in base 2^SizeDigit, lowest first.
	TallyProfile StringTally = iota
	// TallyClear has a pair for each i in 0…Sites: the replicas that are empty below i.
	TallyClear
	// TallyFronts has three sums for each block, over its replicas: of a, a² and
	// ab, where a is how far the right end has moved since the previous measurement,
	// and b is the a of that measurement. Its measurements have no Ahead.
	TallyFronts
)

// SizeDigit is the width in bits of a digit in TallyProfile's sum of squares.
const SizeDigit = 22

// StringLeg is a stretch of time, and what is done at its end.
type StringLeg struct {
	Epochs int // of length StringRule.Epoch
	// Follow shifts each replica's string to the left as far as Depth asks, and
	// drops the bits that leave the chain.
	Follow bool
	// Look measures, into the tally Slot, a copy of each block that has run on for
	// the time Ahead, less than an epoch. So no measurement disturbs a later one.
	Look  bool
	Slot  int
	Ahead float64
}

// StringBatch holds blocks of one ensemble, and their tallies, with the backend.
// One goroutine at a time may use it.
type StringBatch interface {
	// Room is the number of blocks that keeps the backend busy. More are allowed.
	Room() int
	// Start replaces the blocks with count new ones, numbered first, first+stride, ….
	Start(first, stride int64, count int) error
	// Load replaces the blocks with ones that Save returned, on any backend.
	Load(blocks []uint64) error
	// Save returns a copy of the blocks, StringRule.Words words each.
	Save() ([]uint64, error)
	// Run takes every block through the stretches of time in order.
	Run(schedule []StringLeg) error
	// Drain adds the tallies, slot after slot, to sums, and clears them. With an
	// error it adds nothing. Drain TallyFronts before the blocks are replaced.
	Drain(sums []int64) error
	Close() error
}

// StringEngine samples the Markov process of Majorana strings.
type StringEngine interface {
	NewStringBatch(StringChain) (StringBatch, error)
}
