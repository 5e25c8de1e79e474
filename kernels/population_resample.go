package kernels

import "math/bits"

// PopulationScratch is the working space of Select, for one goroutine.
type PopulationScratch struct {
	rows, next    [][]uint64 // before and after resampling
	levels, moves []int64    // of each replica's chosen wall
	running       []uint64   // running sums of the weights
	parents       []int32    // of each child
	sums          [256]WallCosts
	tile          BitTile
}

// NewScratch makes a working space.
func (r *PopulationRule) NewScratch() *PopulationScratch {
	n := r.Replicas
	s := &PopulationScratch{levels: make([]int64, n), moves: make([]int64, n), running: make([]uint64, n), parents: make([]int32, n)}
	for range r.Strands * r.StrandWords {
		s.rows, s.next = append(s.rows, make([]uint64, n)), append(s.next, make([]uint64, n))
	}
	return s
}

// Select is the part of a step that follows Evolve. tables is from CostTables.
func (r *PopulationRule) Select(p *Population, guide *Guide, tables []CostTable, s *PopulationScratch) PopulationTally {
	r.unpack(p, s.rows, &s.tile)
	r.chooseWalls(p, guide, tables, s)
	tally := r.weigh(p.Levels, s.levels, s.running)
	chooseParents(s.parents, s.running, roll(p.Dice, 0))
	for strand := range r.Strands {
		r.moveWindows(s.rows[strand*r.StrandWords:][:r.StrandWords], s.moves, p.Dice, 1+strand*r.Replicas)
	}
	p.Dice += diceStep * uint64(1+r.Strands*r.Replicas)
	r.inherit(p, s)
	r.pack(p, s.next, &s.tile)
	return tally
}

const diceStep = 0x9E3779B97F4A7C15

// roll is output n of SplitMix64 (Steele, Lea and Flood, 2014) from the state dice.
func roll(dice uint64, n int) uint64 {
	x := dice + diceStep*uint64(n+1)
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// chooseParents resamples systematically. Child k descends from the first replica
// whose running sum exceeds offset + k·stride.
func chooseParents(parents []int32, running []uint64, random uint64) {
	stride := running[len(running)-1] / uint64(len(parents))
	point, _ := bits.Mul64(random, stride)
	for child, parent := 0, 0; child < len(parents); {
		parents[child] = int32(parent)
		_, found := bits.Sub64(point, running[parent], 0)
		child, parent, point = child+int(found), parent+1-int(found), point+stride&-found
	}
}

// moveWindows shifts one strand of every replica. The word below replica i's first
// is roll(dice, first + i), and the word above its last is empty.
func (r *PopulationRule) moveWindows(strand [][]uint64, moves []int64, dice uint64, first int) {
	for i, move := range moves {
		shift := uint(move>>(r.Strands-1)) % 64
		switch {
		case shift == 0:
		case move < 0:
			below := roll(dice, first+i)
			for _, row := range strand {
				below, row[i] = row[i], below>>shift|row[i]<<(64-shift)
			}
		default:
			above := uint64(0)
			for w := len(strand) - 1; w >= 0; w-- {
				above, strand[w][i] = strand[w][i], strand[w][i]>>shift|above<<(64-shift)
			}
		}
	}
}

// inherit deals the children out to the blocks in turn, so that siblings do not share
// clocks: child k becomes replica k/Blocks of block k%Blocks.
func (r *PopulationRule) inherit(p *Population, s *PopulationScratch) {
	for i, move := range s.moves {
		s.moves[i] = p.Places[i] + move
	}
	parents, i := s.running, 0
	for b := range r.Blocks {
		for child := b; child < r.Replicas; child, i = child+r.Blocks, i+1 {
			parent := s.parents[child]
			parents[i], p.Levels[i], p.Places[i] = uint64(parent), s.levels[parent], s.moves[parent]
		}
	}
	for w, row := range s.rows {
		next := s.next[w][:len(parents)]
		for i, parent := range parents {
			next[i] = row[parent]
		}
	}
}
