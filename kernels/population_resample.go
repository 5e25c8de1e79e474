package kernels

import "math/bits"

// PopulationScratch is the working space of Select, for one goroutine.
type PopulationScratch struct {
	rows, next    [][]uint64 // the replicas, and the same after their moves
	levels, moves []int64    // of each replica's chosen wall
	running       []uint64   // running sums of the weights
	parents       []int32    // of each child
	shifts        []int64    // the moves, in bits of a strand
	fair, empty   []uint64   // the rows below and above a strand
	sums          [256]WallCosts
	tile          BitTile
}

// NewScratch makes a working space.
func (r *PopulationRule) NewScratch() *PopulationScratch {
	n := r.Replicas
	s := &PopulationScratch{levels: make([]int64, n), moves: make([]int64, n), running: make([]uint64, n), parents: make([]int32, n+1)}
	s.shifts, s.fair, s.empty = make([]int64, n), make([]uint64, n), make([]uint64, n)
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
	r.moveWindows(p, s)
	r.inherit(p, s)
	r.pack(p, s.rows, &s.tile)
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
// whose running sum exceeds offset + k·stride. parents has one entry to spare.
func chooseParents(parents []int32, running []uint64, random uint64) {
	n := uint64(len(running))
	stride := running[n-1] / n
	offset, _ := bits.Mul64(random, stride)
	inverse := ^uint64(0) / stride
	clear(parents)
	for i, sum := range running {
		// The children of the replicas up to i number ⌈(sum − offset)/stride⌉.
		reach := sum + stride - 1 - offset
		children, _ := bits.Mul64(reach, inverse) // at most 1 short
		children += (stride - 1 - (reach - children*stride)) >> 63
		parents[children-(children-n)&uint64(int64(n-children)>>63)] = int32(i + 1)
	}
	var parent int32
	for child, next := range parents {
		parent = max(parent, next)
		parents[child] = parent
	}
}

// moveWindows shifts every replica by its move, from rows into next. The word below
// strand t of replica i is roll(Dice, 1 + t·Replicas + i), and the word above is empty.
func (r *PopulationRule) moveWindows(p *Population, s *PopulationScratch) {
	for strand := range r.Strands {
		shifts, fair, dice, halving := s.shifts[:len(s.moves)], s.fair[:len(s.moves)], p.Dice+diceStep*uint64(1+strand*r.Replicas), (r.Strands-1)&1
		for i, move := range s.moves {
			shifts[i], fair[i] = move>>halving, roll(dice, i)
		}
		below, first := fair, strand*r.StrandWords
		for w := first; w < first+r.StrandWords; w++ {
			above := s.empty
			if w+1 < first+r.StrandWords {
				above = s.rows[w+1]
			}
			r.ShiftRow(s.next[w], below, s.rows[w], above, shifts)
			below = s.rows[w]
		}
	}
	p.Dice += diceStep * uint64(1+r.Strands*r.Replicas)
}

// shiftRow takes the 64 bits that begin each replica's shift above the start of its word in row.
func shiftRow(to, below, row, above []uint64, shifts []int64) {
	for i, shift := range shifts {
		down, word := uint64(shift>>63), row[i]
		low, high := word^(word^below[i])&down, word^(word^above[i])&^down
		to[i] = low>>(shift&63) | high<<1<<(^shift&63)
	}
}

// inherit deals the children out to the blocks in turn, so that siblings do not share
// clocks: child k becomes replica k/Blocks of block k%Blocks.
func (r *PopulationRule) inherit(p *Population, s *PopulationScratch) {
	n := r.Replicas
	parents, levels, moves := s.running[:n], s.levels[:n], s.moves[:n]
	for i, place := range p.Places[:n] {
		moves[i] += place
	}
	born, blocks, i := s.parents[:n], r.Blocks, 0
	for b := range blocks {
		for child := b; child < n; child, i = child+blocks, i+1 {
			parents[i] = uint64(born[child])
		}
	}
	gather(p.Levels, levels, parents)
	gather(p.Places, moves, parents)
	for w, row := range s.rows {
		gather(row, s.next[w], parents)
	}
}

func gather[T any](to, from []T, parents []uint64) {
	for i := 0; i+lanes <= len(parents); i += lanes {
		t, p := (*[lanes]T)(to[i:i+lanes]), (*[lanes]uint64)(parents[i:i+lanes])
		t[0], t[1], t[2], t[3] = from[p[0]], from[p[1]], from[p[2]], from[p[3]]
	}
}
