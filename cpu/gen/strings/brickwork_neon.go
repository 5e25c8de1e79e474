package main

import "membrane/cpu/gen/neon"

// sweepNEON is sweep, with two registers for each.
type sweepNEON struct {
	*neon.Routine
	cell                         neon.R
	coins                        neon.Coins
	even, odd, oddCoins, carry   neon.Wide // of the cell before
	e, o, flip, copied           neon.Wide
	evenMask, oddMask            neon.Wide // the last cell's bonds
	cells, size, index, fraction neon.R
}

func brickworkStepsNEON(file *neon.File) {
	r := file.Routine("brickworkSteps", brickworkSignature)
	s := sweepNEON{
		Routine: r, cell: r.Scalar(), coins: r.Coins(),
		even: r.Wide(), odd: r.Wide(), oddCoins: r.Wide(), carry: r.Wide(),
		e: r.Wide(), o: r.Wide(), flip: r.Wide(), copied: r.Wide(), evenMask: r.Wide(), oddMask: r.Wide(),
		cells: r.Argument("cells_base"), size: r.Scalar(), index: r.Scalar(), fraction: r.Scalar(),
	}
	header, windows := r.Argument("header_base"), r.Argument("sites")
	counts, steps, last, count := r.Argument("inversions_base"), r.Argument("inversions_len"), r.Scalar(), r.Scalar()

	r.Comment("The last cell, and its bonds.")
	r.Op("MOVD", cellBytes, s.size).Explain("of a cell")
	r.Op("SUB", 1, windows, s.index).Explain("the last site")
	r.Op("LSR", 7, s.index, last).Explain("its cell")
	r.Op("MADD", s.size, s.cells, last, last).Explain("the cell's address")
	r.Op("AND", 127, s.index).Explain("the site within it")
	r.Broadcast(^uint64(0), count, s.flip[0]).Explain("all ones")
	for _, mask := range []neon.Wide{s.oddMask, s.evenMask} {
		r.Op("LSR", 1, s.index, count).Explain("the bonds")
		r.Op("SUB", 64, count).Explain("the shift that leaves so many ones")
		r.Op("VDUP", count, mask[0]).Explain("in both lanes")
		r.Shift(s.flip[0], mask[0], mask[0]).Explain("the mask")
		r.Move(mask[0], mask[1]).Explain("in all four lanes")
		r.Op("ADD", 1, s.index).Explain("the even bonds end a site later")
	}
	r.Op("SUB", 3, windows).Explain("the places of an inversion")
	clock := r.Clock(header.At(0))

	r.Label("step")
	r.Op("MOVD", s.cells, s.cell).Explain("the first cell")
	r.Bitwise("no swap reaches into it", "VEOR", s.carry, s.carry, s.carry)
	r.Op("CMP", last, s.cell).Explain("is it the only one?")
	r.Op("BNE", "first")
	s.visit(true, true)
	r.Op("B", "finish")
	r.Label("first")
	s.visit(true, false)
	r.Op("B", "onward")
	r.Label("middle")
	s.visit(false, false)
	r.Label("onward")
	r.Op("ADD", cellBytes, s.cell).Explain("the next cell")
	r.Op("CMP", last, s.cell).Explain("is it the last?")
	r.Op("BNE", "middle")
	s.visit(false, true)
	r.Label("finish")
	r.Each("the odd sites' right neighbours", "VUSHR", 1, s.even, s.flip)
	s.swapOdd(s.cell.At(0))

	r.Op("MOVD.P", counts.At(8), count).Explain("this step's inversions")
	r.Op("CBZ", count, "stepped")
	r.Label("inversion")
	clock.Below(windows, s.index, s.fraction)
	s.invertWindow()
	r.Op("SUBS", 1, count).Explain("count the inversion")
	r.Op("BNE", "inversion")
	r.Label("stepped")
	r.Op("SUBS", 1, steps).Explain("count the step")
	r.Op("BNE", "step")
	clock.Store(header.At(0))
	r.Op("RET")
}

// visit swaps a cell's even bonds, and then the odd bonds of the cell before.
func (s sweepNEON) visit(first, last bool) {
	s.coins.Load(s.cell.At(cellCoinsAt))
	s.LoadWide(s.cell.At(0), s.e).Explain("the even sites")
	s.LoadWide(s.cell.At(0), s.copied).Explain("a copy, which takes no arithmetic pipe")
	s.LoadWide(s.cell.At(oddAt), s.o).Explain("the odd sites")
	s.coins.Toss(s.flip)
	if last {
		s.Bitwise("no swap past the end", "VAND", s.evenMask, s.flip, s.flip)
	}
	s.Exchange(s.flip, s.e, s.copied, s.o)
	if !first {
		s.Each("this cell's first site", "VSHL", 63, s.e, s.flip)
		s.Each("the odd sites' right neighbours", "VSRI", 1, s.even, s.flip)
		s.swapOdd(s.cell.At(-cellBytes))
		s.Each("the swap that reaches into this cell", "VUSHR", 63, s.flip, s.carry)
	}
	s.Bitwise("keep the even sites", "VMOV", s.e, s.even)
	s.Bitwise("keep the odd sites", "VMOV", s.o, s.odd)
	s.coins.Toss(s.oddCoins)
	if last {
		s.Bitwise("no swap past the end", "VAND", s.oddMask, s.oddCoins, s.oddCoins)
	}
	s.coins.Store(s.cell.At(cellCoinsAt))
}

// swapOdd swaps the odd sites with their right neighbours, which flip holds, and
// stores the cell. It leaves the swaps that were made in flip.
func (s sweepNEON) swapOdd(cell neon.Address) {
	s.Bitwise("unlike neighbours", "VEOR", s.odd, s.flip, s.flip)
	s.Bitwise("swap on heads", "VAND", s.oddCoins, s.flip, s.flip)
	s.Bitwise("the odd sites' part", "VEOR", s.flip, s.odd, s.odd)
	s.Each("the swaps, by their right sites", "VSLI", 1, s.flip, s.carry)
	s.Bitwise("the even sites' part", "VEOR", s.carry, s.even, s.even)
	s.StoreWide(s.even, cell).Explain("the even sites")
	s.StoreWide(s.odd, cell.Plus(oddAt)).Explain("the odd sites")
}

// invertWindow inverts the window that starts on the site in index, where it is odd.
// The window is two neighbouring bits of the even sites and two of the odd ones,
// and either pair may run over into the next cell.
func (s sweepNEON) invertWindow() {
	halves := [2]struct {
		address, shift neon.R
		offset         int
		words          [2]neon.Wide // of the cell and the next
	}{{s.Scalar(), s.Scalar(), 0, [2]neon.Wide{s.even, s.odd}}, {s.Scalar(), s.Scalar(), oddAt, [2]neon.Wide{s.e, s.o}}}
	part, counts := s.copied, s.carry
	// shifted moves a word by a count in the register fraction.
	shifted := func(word neon.Wide, comment string) {
		s.Op("VDUP", s.fraction, counts[0]).Explain("in both lanes")
		for i := range word {
			s.Shift(word[i], counts[0], part[i]).Explain(comment)
		}
	}
	s.Op("ADD", 1, s.index, halves[0].address).Explain("rounds up to the first even site")
	s.Op("MOVD", s.index, halves[1].address).Explain("and to the first odd one")
	s.Bitwise("the parity starts at 0", "VEOR", s.flip, s.flip, s.flip)
	for _, h := range halves {
		s.Op("UBFX", 1, h.address, 6, h.shift).Explain("the pair's place in its word")
		s.Op("LSR", 7, h.address).Explain("its cell")
		s.Op("MADD", s.size, s.cells, h.address, h.address).Explain("the cell's address")
		for i, word := range h.words {
			s.LoadWide(h.address.At(h.offset+i*cellBytes), word).Explain("a word that may hold the pair")
			s.Op("SUB", 64*i, h.shift, s.fraction).Explain("the pair's place in this word")
			s.Op("NEG", s.fraction, s.fraction).Explain("the shift down from there")
			shifted(word, "the pair, in the lowest bits")
			s.Bitwise("add it", "VEOR", part, s.flip, s.flip)
		}
	}
	s.Each("the second bit", "VUSHR", 1, s.flip, part)
	s.Bitwise("the parity, in the lowest bit", "VEOR", part, s.flip, s.flip)
	s.Each("alone in the highest", "VSHL", 63, s.flip, s.flip)
	s.Each("in the two highest", "VSRI", 1, s.flip, s.flip)
	s.Each("in the two lowest", "VUSHR", 62, s.flip, s.flip)
	for _, h := range halves {
		for i, word := range h.words {
			s.Op("SUB", 64*i, h.shift, s.fraction).Explain("the pair's place in this word")
			shifted(s.flip, "the parity, at the pair")
			s.Bitwise("invert it", "VEOR", part, word, word)
			s.StoreWide(word, h.address.At(h.offset+i*cellBytes)).Explain("the word")
		}
	}
}
