package kernels

import "math/bits"

// TallyProfile holds siteSums sums for each site, with its four pairs at these places.
const occupiedAt, unlikeAt, leftEndAt, rightEndAt, siteSums = 0, 2, 4, 6, 8

// column is a word of each lane, as a rule one site of every replica. It is a struct, not an array,
// so that it stays in registers.
type column struct{ a, b, c, d uint64 }

func columnAt(words []uint64) column {
	return column{d: words[3], c: words[2], b: words[1], a: words[0]}
}

func (x column) count() int64 {
	return int64(bits.OnesCount64(x.a) + bits.OnesCount64(x.b) + bits.OnesCount64(x.c) + bits.OnesCount64(x.d))
}

func (x column) xor(y column) column { return column{x.a ^ y.a, x.b ^ y.b, x.c ^ y.c, x.d ^ y.d} }
func (x column) and(y column) column { return column{x.a & y.a, x.b & y.b, x.c & y.c, x.d & y.d} }
func (x column) down(n uint) column  { return column{x.a >> n, x.b >> n, x.c >> n, x.d >> n} }
func (x column) up(n uint) column    { return column{x.a << n, x.b << n, x.c << n, x.d << n} }

// everyone has a bit for each replica.
func (r *StringRule) everyone() column {
	all := lowBits(r.Replicas / lanes)
	return column{all, all, all, all}
}

func (r *StringRule) column(block []uint64, site int) column {
	if r.Brickwork {
		word, shift := brickworkBit(site)
		return columnAt(block[headerWords+word:]).down(shift).and(column{1, 1, 1, 1})
	}
	return columnAt(block[headerWords+lanes*site:])
}

func addPair(sums []int64, count int64) {
	sums[1] += count * count
	sums[0] += count
}

// Look adds a block, which stands at index in its batch, to a tally.
func (r *StringRule) Look(block []uint64, index int, slot []int64) {
	switch r.Tally {
	case TallyProfile:
		r.tallyProfile(block, slot)
	case TallyClear:
		r.tallyClear(block, slot)
	case TallyFronts:
		r.tallyFronts(block, slot[3*index:])
	}
}

func (r *StringRule) tallyProfile(block []uint64, slot []int64) {
	from, to := support(block)
	var size int64
	if r.Brickwork {
		size = tallyCells(block[headerWords:], max(0, from-1), to, slot[:siteSums*r.Sites])
	} else {
		size = tallySites(block[headerWords:], max(0, from-1), to, slot[:siteSums*r.Sites])
	}
	r.eachEnd(block, from, 1, func(site int, ends column) { addPair(slot[siteSums*site+leftEndAt:], ends.count()) })
	r.eachEnd(block, to-1, -1, func(site int, ends column) { addPair(slot[siteSums*site+rightEndAt:], ends.count()) })

	sums := slot[siteSums*r.Sites:]
	sums[0] += size
	for digit := range 3 {
		sums[1+digit] += size * size >> (SizeDigit * digit) & (1<<SizeDigit - 1)
	}
}

// tallySites adds the occupations and the unlike bonds of the sites from…to−1, and
// returns the number of occupied sites.
func tallySites(body []uint64, from, to int, sums []int64) (size int64) {
	for site := from; site < to; site++ {
		here := columnAt(body[lanes*site:])
		occupied := here.count()
		size += occupied
		addPair(sums[siteSums*site+occupiedAt:], occupied)
		if siteSums*(site+1) < len(sums) {
			addPair(sums[siteSums*site+unlikeAt:], here.xor(columnAt(body[lanes*(site+1):])).count())
		}
	}
	return size
}

// tallyCells is tallySites for brickwork.
func tallyCells(body []uint64, from, to int, sums []int64) (size int64) {
	bonds := sums[:len(sums)-siteSums]
	for site := cellStart(from); site < to; site += StringCell {
		cell := body[site/StringCell*cellWords:]
		even, odd := columnAt(cell), columnAt(cell[oddAt:])
		size += even.count() + odd.count()
		addBits(sums, siteSums*site+occupiedAt, even)
		addBits(sums, siteSums*(site+1)+occupiedAt, odd)
		addBits(bonds, siteSums*site+unlikeAt, even.xor(odd))
		addBits(bonds, siteSums*(site+1)+unlikeAt, odd.xor(even.down(1)).xor(columnAt(cell[cellWords:]).up(63)))
	}
	return size
}

// addBits adds the lanes' count of bit i to the pair at start + 2·siteSums·i, as far as sums
// goes. It counts every fourth bit at once.
func addBits(sums []int64, start int, x column) {
	const fourths = 0x1111111111111111
	for first := range 4 {
		counts := x.a&fourths + x.b&fourths + x.c&fourths + x.d&fourths
		for at := uint(start + 2*siteSums*first); counts != 0 && at+1 < uint(len(sums)); at += 4 * 2 * siteSums {
			count := int64(counts & 15)
			sums[at+1] += count * count
			sums[at] += count
			counts >>= 4
		}
		x = x.down(1)
	}
}

// eachEnd walks in from one end of the support, and visits the sites where replicas end.
func (r *StringRule) eachEnd(block []uint64, site, step int, visit func(site int, ends column)) {
	from, to := support(block)
	for unseen := r.everyone(); unseen != (column{}) && from <= site && site < to; site += step {
		if ends := r.column(block, site).and(unseen); ends != (column{}) {
			visit(site, ends)
			unseen = unseen.xor(ends)
		}
	}
}

func (r *StringRule) tallyClear(block []uint64, slot []int64) {
	from, _ := support(block)
	clean, next := int64(r.Replicas), 0
	countUpTo := func(last int) {
		for ; next <= last && clean > 0; next++ {
			addPair(slot[2*next:], clean)
		}
	}
	r.eachEnd(block, from, 1, func(site int, ends column) {
		countUpTo(site)
		clean -= ends.count()
	})
	countUpTo(r.Sites)
}

// fronts gives each replica's last occupied site, or 0 if it has none.
func (r *StringRule) fronts(block []uint64) (sites [64 * lanes]int) {
	_, to := support(block)
	r.eachEnd(block, to-1, -1, func(site int, ends column) {
		for lane, word := range [lanes]uint64{ends.a, ends.b, ends.c, ends.d} {
			for ; word != 0; word &= word - 1 {
				sites[lane*(r.Replicas/lanes)+bits.TrailingZeros64(word)] = site
			}
		}
	})
	return sites
}

// Follow carries out StringLeg.Follow, by even distances, which keep brickwork's layers.
func (r *StringRule) Follow(block []uint64) {
	fronts, dropped := r.fronts(block), block[r.Words-3*r.Replicas:]
	distances := fronts[:r.Replicas]
	for replica, front := range distances {
		distances[replica] = max(0, front-r.Depth) &^ 1
		dropped[replica] += uint64(distances[replica])
	}
	_, to := support(block)
	if r.Brickwork {
		shiftBrickwork(block[headerWords:], to, distances)
	} else {
		shiftExact(block[headerWords:], to, distances)
	}
	r.findSupport(block, 0, to)
}

func (r *StringRule) tallyFronts(block []uint64, sums []int64) {
	n := r.Replicas
	fronts, rows := r.fronts(block), block[r.Words-3*n:]
	for replica, front := range fronts[:n] {
		place := rows[replica] + uint64(front)
		move, earlier := int64(place-rows[n+replica]), int64(rows[2*n+replica])
		rows[n+replica], rows[2*n+replica] = place, uint64(move)
		sums[0] += move
		sums[1] += move * move
		sums[2] += move * earlier
	}
}
