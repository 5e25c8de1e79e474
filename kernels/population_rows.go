package kernels

// BitTile is a square of 64 × 64 bits in each lane: tile[4i + l] is line i of lane l.
type BitTile = [64 * lanes]uint64

// transpose swaps ever smaller off-diagonal squares.
func transpose(to, from *BitTile) {
	*to = *from
	for half, low := 32, uint64(1<<32-1); half > 0; half, low = half/2, low^low<<(half/2) {
		for line := 0; line < 64; line = (line + half + 1) &^ half {
			a, b := (*[lanes]uint64)(to[lanes*line:]), (*[lanes]uint64)(to[lanes*(line+half):])
			for lane := range lanes {
				flip := (a[lane]>>(half&63) ^ b[lane]) & low
				a[lane] ^= flip << (half & 63)
				b[lane] ^= flip
			}
		}
	}
}

// unpack copies the replicas from their blocks into rows.
func (r *PopulationRule) unpack(p *Population, rows [][]uint64, spare *BitTile) {
	for w, row := range rows {
		if r.Brickwork {
			for at, i := r.cellWord(w), 0; i < len(row); at, i = at+r.Strings.Words, i+lanes {
				*(*[lanes]uint64)(row[i:]) = [lanes]uint64(p.Blocks[at:])
			}
			continue
		}
		for b := range r.Blocks {
			sites := r.block(p, b)[headerWords+w*len(spare):]
			if len(sites) < len(spare) {
				clear(spare[copy(spare[:], sites):])
				sites = spare[:]
			}
			r.Transpose((*BitTile)(row[b*len(spare):]), (*BitTile)(sites))
		}
	}
}

// pack undoes unpack, and drops the bits beyond the window.
func (r *PopulationRule) pack(p *Population, rows [][]uint64, spare *BitTile) {
	for w, row := range rows {
		if r.Brickwork {
			inside := lowBits((r.Sites+1-w/r.StrandWords)/2 - 64*(w%r.StrandWords))
			for at, i := r.cellWord(w), 0; i < len(row); at, i = at+r.Strings.Words, i+lanes {
				to, from := (*[lanes]uint64)(p.Blocks[at:]), (*[lanes]uint64)(row[i:])
				to[0], to[1], to[2], to[3] = from[0]&inside, from[1]&inside, from[2]&inside, from[3]&inside
			}
			continue
		}
		for b := range r.Blocks {
			sites, replicas := r.block(p, b)[headerWords+w*len(spare):], (*BitTile)(row[b*len(spare):])
			if len(sites) < len(spare) {
				r.Transpose(spare, replicas)
				copy(sites, spare[:])
			} else {
				r.Transpose((*BitTile)(sites), replicas)
			}
		}
	}
	for b := range r.Blocks {
		r.widenSupport(r.block(p, b))
	}
}

// cellWord is where a brickwork block keeps its part of row w.
func (r *PopulationRule) cellWord(w int) int {
	return headerWords + w%r.StrandWords*cellWords + w/r.StrandWords*oddAt
}
