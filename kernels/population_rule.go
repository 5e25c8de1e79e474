package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
)

// PopulationRule defines a population's step.
//
// To be weighed and moved, replicas leave their blocks for rows: row w holds word w
// of every replica. A replica is one strand of words, or for brickwork two, of its
// even and of its odd sites. So site i is bit i/Strands of strand i%Strands. Replica
// 4b + l of a block is bit b of its lane l.
type PopulationRule struct {
	PopulationChain
	Strings     *StringRule // evolves the blocks
	Blocks      int         // in a population
	Strands     int
	StrandWords int
	// Weights[d] is MaxWeight·2^(−d/LevelUnit), for d below LevelUnit.
	Weights []uint32

	PopulationLoops
}

// PopulationLoops are the inner loops, which a backend may replace by twins. Their
// slices hold a positive multiple of four replicas.
type PopulationLoops struct {
	Transpose func(to, from *BitTile)
	AddCosts  func(sums []WallCosts, words []uint64, table *CostTable)
	ShiftRow  func(to, below, row, above []uint64, shifts []int64)
}

// NewPopulationRule works out a population's constants.
func NewPopulationRule(c PopulationChain) *PopulationRule {
	r := &PopulationRule{PopulationChain: c, Strands: 1, Weights: sharedWeights(), PopulationLoops: PopulationLoops{transpose, addCosts, shiftRow}}
	r.Strings = NewStringRule(StringChain{Brickwork: c.Brickwork, K: c.K, Sites: c.Sites, Seed: c.Seed})
	if c.Brickwork {
		r.Strands = 2
	}
	r.Blocks = c.Replicas / r.Strings.Replicas
	r.StrandWords = (c.Sites + 64*r.Strands - 1) / (64 * r.Strands)
	return r
}

// sharedWeights takes only square roots and products, which round alike on every machine.
var sharedWeights = sync.OnceValue(func() []uint32 {
	ratio := 0.5
	for n := LevelUnit; n > 1; n /= 2 {
		ratio = math.Sqrt(ratio)
	}
	weights, w := make([]uint32, LevelUnit), float64(MaxWeight)
	for d := range weights {
		weights[d], w = uint32(math.Round(w)), w*ratio
	}
	return weights
})

// Start makes the population with the given number, below 2^40, with every window
// at place 0. For each replica, draw marks the occupied sites of an empty window
// and returns the level of h(first).
func (r *PopulationRule) Start(number int64, draw func(random *rand.Rand, occupied []bool) (level int64)) Population {
	p := Population{
		Blocks: make([]uint64, r.Blocks*r.Strings.Words),
		Levels: make([]int64, r.Replicas), Places: make([]int64, r.Replicas),
	}
	first := number * MaxReplicas
	seeds := r.Strings.stream(first, 0, lanes+1)
	random, occupied := rand.New(rand.NewPCG(seeds[0], seeds[1])), make([]bool, r.Sites)
	p.Dice = seeds[2]
	for b := range r.Blocks {
		r.Strings.Start(r.block(&p, b), first+int64(b))
		r.widenSupport(r.block(&p, b))
	}
	for replica := range r.Replicas {
		clear(occupied)
		p.Levels[replica] = draw(random, occupied)
		for site, set := range occupied {
			if set {
				word, shift := r.bit(replica, site)
				p.Blocks[word] |= 1 << shift
			}
		}
	}
	return p
}

// Occupied reads a site of a replica's window.
func (r *PopulationRule) Occupied(p Population, replica, site int) bool {
	word, shift := r.bit(replica, site)
	return p.Blocks[word]>>shift&1 != 0
}

// bit finds a replica's site in a population's blocks.
func (r *PopulationRule) bit(replica, site int) (word int, shift uint) {
	block := replica / (64 * lanes)
	word, shift = lanes*site, uint(replica/lanes%64)
	if r.Brickwork {
		block = replica / lanes
		word, shift = brickworkBit(site)
	}
	return block*r.Strings.Words + headerWords + word + replica%lanes, shift
}

func (r *PopulationRule) block(p *Population, b int) []uint64 {
	return p.Blocks[b*r.Strings.Words:][:r.Strings.Words]
}

// widenSupport lets events fall anywhere in a block whose replicas were replaced.
func (r *PopulationRule) widenSupport(block []uint64) {
	block[supportAt], block[supportAt+1] = 0, uint64(r.Sites)
}

// Evolve runs every block for whole epochs, and then for the rest of the time.
func (r *PopulationRule) Evolve(p *Population, time float64) {
	for b := range r.Blocks {
		for left := time; left > 0; left -= r.Strings.Epoch {
			r.Strings.Advance(r.block(p, b), min(left, r.Strings.Epoch))
		}
	}
}

// Clone copies a population.
func (p Population) Clone() Population {
	return Population{slices.Clone(p.Blocks), slices.Clone(p.Levels), slices.Clone(p.Places), p.Dice}
}

// LogMean is the logarithm of the mean of h(new)/h(old), which a step adds to ln Z.
func (t PopulationTally) LogMean(replicas int) float64 {
	return math.Log(float64(t.Sum)/MaxWeight/float64(replicas)) - float64(float64(t.Rise)*(math.Ln2/LevelUnit))
}

// EffectiveSize is (Σ weight)²/Σ weight².
func (t PopulationTally) EffectiveSize() float64 {
	sum := float64(t.Sum) / (1 << 16)
	return sum * sum / float64(t.Squares)
}
