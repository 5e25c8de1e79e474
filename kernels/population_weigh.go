package kernels

import "math"

// WallCosts holds a cost under each of eight walls.
type WallCosts = [8]uint32

// CostTable prices one word of a replica: table[n][x] is the cost of the bits x in
// its nibble n.
type CostTable = [16][16]WallCosts

// CostTables prices a guide: tables[g·rows + w] is for word w under the walls 8g…8g+7.
func (r *PopulationRule) CostTables(guide *Guide) []CostTable {
	const group = len(WallCosts{})
	rows := r.Strands * r.StrandWords
	tables := make([]CostTable, (len(guide.Walls)+group-1)/group*rows)
	for j, wall := range guide.Walls {
		for site, cost := range wall.Cost[:r.Sites] {
			bit := site / r.Strands
			nibble := &tables[j/group*rows+site%r.Strands*r.StrandWords+bit/64][bit%64/4]
			for x, top := 0, 1<<(bit%4); x < top; x++ {
				nibble[top+x][j%group] = nibble[x][j%group] + cost
			}
		}
	}
	return tables
}

// addCosts adds the cost of each word to its sums.
func addCosts(sums []WallCosts, words []uint64, table *CostTable) {
	for i, word := range words {
		s := &sums[i]
		s0, s1, s2, s3, s4, s5, s6, s7 := s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
		for n := 0; word != 0; n, word = n+1, word>>4 {
			c := &table[n&15][word&15]
			s0, s1, s2, s3, s4, s5, s6, s7 = s0+c[0], s1+c[1], s2+c[2], s3+c[3], s4+c[4], s5+c[5], s6+c[6], s7+c[7]
		}
		s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7] = s0, s1, s2, s3, s4, s5, s6, s7
	}
}

// chooseWalls finds each replica's level, and the move of the wall that gives it.
func (r *PopulationRule) chooseWalls(p *Population, guide *Guide, tables []CostTable, s *PopulationScratch) {
	const group = len(WallCosts{})
	for i := range s.levels {
		s.levels[i] = 1 << 62
	}
	for first := 0; first < r.Replicas; first += len(s.sums) {
		count := min(len(s.sums), r.Replicas-first)
		for j := 0; j < len(guide.Walls); j += group {
			clear(s.sums[:])
			for w, row := range s.rows {
				r.AddCosts(s.sums[:count], row[first:][:count], &tables[j/group*len(s.rows)+w])
			}
			walls := guide.Walls[j:min(j+group, len(guide.Walls))]
			guide.improve(walls, s.sums[:count], p.Places[first:], s.levels[first:], s.moves[first:])
		}
	}
}

// improve lowers each level to that of any of up to eight walls, and notes that wall's
// move. It compares 8·level + j, so that of equal walls j the first wins.
func (g *Guide) improve(walls []GuideWall, sums []WallCosts, places, levels, moves []int64) {
	var keys, steps [len(WallCosts{})]int64
	for j := range keys {
		keys[j] = 1 << 62
	}
	for j, wall := range walls {
		steps[j] = int64(wall.Move)
		keys[j] = 8*(wall.Bias+g.Tilt*steps[j]) + int64(j)
	}
	tilt, stiffness, centre := g.Tilt, g.Stiffness, g.Centre
	places, levels, moves = places[:len(sums)], levels[:len(sums)], moves[:len(sums)]
	for i := range sums {
		s, best := &sums[i], int64(0)
		if stiffness == 0 {
			key := func(j int) int64 { return keys[j] + 8*int64(s[j]) }
			best = lesser(lesser(lesser(key(0), key(1)), lesser(key(2), key(3))), lesser(lesser(key(4), key(5)), lesser(key(6), key(7))))
		} else {
			offset := places[i] - centre
			key := func(j int) int64 { return keys[j] + 8*(int64(s[j])+stiffness*(offset+steps[j])*(offset+steps[j])>>16) }
			best = lesser(lesser(lesser(key(0), key(1)), lesser(key(2), key(3))), lesser(lesser(key(4), key(5)), lesser(key(6), key(7))))
		}
		gain := best>>3 + tilt*places[i] - levels[i]
		levels[i] += gain & (gain >> 63)
		moves[i] += (steps[best&7] - moves[i]) & (gain >> 63)
	}
}

// lesser is min with no branch, which the compiler would keep where the result is an index.
func lesser(a, b int64) int64 { return b + (a-b)&((a-b)>>63) }

// weigh turns the rises of the levels into weights, and leaves their running sums.
func (r *PopulationRule) weigh(old, levels []int64, running []uint64) PopulationTally {
	least, weights := int64(math.MaxInt64), (*[LevelUnit]uint32)(r.Weights)
	for i, level := range levels {
		least = min(least, level-old[i])
	}
	var sum, squares uint64
	for i, level := range levels {
		excess := uint64(level - old[i] - least)
		weight := uint64(weights[excess%LevelUnit]) >> min(excess/LevelUnit, 32)
		sum, squares = sum+weight, squares+(weight>>16)*(weight>>16)
		running[i] = sum
	}
	return PopulationTally{least, sum, squares}
}
