package main

import (
	"fmt"

	"membrane/cpu/gen/neon"
)

// transposeNEON makes the same two passes. Squares of whole bytes take one instruction a line.
func transposeNEON(file *neon.File) {
	r := file.Routine("transpose", transposeSignature)
	to, from, left := r.Scalar(), r.Argument("from"), r.Scalar()
	var lines [8]neon.Wide
	for i := range lines {
		lines[i] = r.Wide()
	}
	spare, other, lows := r.Wide(), r.Wide(), map[int]neon.Wide{}
	for side := 4; side > 0; side /= 2 {
		low := r.Vector()
		r.Broadcast(^uint64(0)/(1<<side+1), left, low).Explain(fmt.Sprintf("the lower %d bits of each %d", side, 2*side))
		lows[side] = neon.Wide{low, low}
	}
	pass := func(name string, apart, stride int, swap func(side int, a, b *neon.Wide)) {
		r.Reload("to", to)
		r.Op("MOVD", 8, left).Explain("groups of eight lines")
		r.Label(name)
		// A pair's offset reaches 1 KB either way, so the pointers are to the fifth line.
		line := func(base neon.R, i int) neon.Address { return base.At((i - 4) * apart * vectorBytes) }
		r.Op("ADD", 4*apart*vectorBytes, from).Explain("the fifth line")
		r.Op("ADD", 4*apart*vectorBytes, to).Explain("the fifth line")
		for i, w := range lines {
			r.LoadWide(line(from, i), w).Explain("a line, in four lanes")
		}
		for gap := 4; gap > 0; gap /= 2 {
			r.Comment(fmt.Sprintf("Swap the off-diagonal squares of side %d.", gap*apart))
			for i := 0; i < len(lines); i = (i + gap + 1) &^ gap {
				swap(gap*apart, &lines[i], &lines[i+gap])
			}
		}
		for i, w := range lines {
			r.StoreWide(w, line(to, i)).Explain("the line")
		}
		r.Op("ADD", (stride-4*apart)*vectorBytes, from).Explain("the next group")
		r.Op("ADD", (stride-4*apart)*vectorBytes, to).Explain("the next group")
		r.Op("SUBS", 1, left).Explain("count the group")
		r.Op("BNE", name)
	}
	pass("far", 8, 1, func(side int, a, b *neon.Wide) {
		elements := map[int]string{32: "S4", 16: "H8", 8: "B16"}[side]
		r.EachOn(elements, "the lower parts of both lines", "VTRN1", *b, *a, spare)
		r.EachOn(elements, "the upper parts", "VTRN2", *b, *a, *b)
		*a, spare = spare, *a
	})
	r.Reload("to", from)
	pass("near", 1, 8, func(side int, a, b *neon.Wide) {
		r.Each("the first line's upper parts, lowered", "VUSHR", side, *a, spare)
		r.Each("the second's lower parts, raised", "VSHL", side, *b, other)
		r.Bitwise("into the second line", "VBIT", lows[side], spare, *b)
		r.Bitwise("into the first", "VBIF", lows[side], other, *a)
	})
	r.Op("RET")
}

func addCostsNEON(file *neon.File) {
	const nibbleBytes = 16 * vectorBytes
	r := file.Routine("addCosts", addCostsSignature)
	sums, words, left := r.Argument("sums_base"), r.Argument("words_base"), r.Argument("words_len")
	word, entry, tables := r.Scalar(), r.Scalar(), []neon.R{r.Argument("table")}
	for i := 1; i < 8; i++ {
		tables = append(tables, r.Scalar())
		r.Op("ADD", 2*nibbleBytes, tables[i-1], tables[i]).Explain(fmt.Sprintf("the costs of byte %d", i))
	}
	partial, cost := [2]neon.Wide{r.Wide(), r.Wide()}, r.Wide()
	r.Label("word")
	r.Op("MOVD.P", words.At(8), word).Explain("a replica's word")
	r.LoadWide(sums.At(0), partial[0]).Explain("its sums under eight walls")
	for n := range 16 {
		r.Op("UBFX", 4*n, word, 4, entry).Explain(fmt.Sprintf("nibble %d", n))
		r.Op("ADD", entry.Shifted(5), tables[n/2], entry).Explain("its entry")
		if n == 0 {
			r.LoadWide(entry.At(0), partial[1]).Explain("its costs start a second sum")
			continue
		}
		r.LoadWide(entry.At(n%2*nibbleBytes), cost).Explain("its costs")
		r.EachOn("S4", "add them", "VADD", cost, partial[n%2], partial[n%2])
	}
	r.EachOn("S4", "join the two sums", "VADD", partial[1], partial[0], partial[0])
	r.StoreWide(partial[0], sums.At(0)).Explain("the sums")
	r.Op("ADD", vectorBytes, sums).Explain("the next replica")
	r.Op("SUBS", 1, left).Explain("count it")
	r.Op("BNE", "word")
	r.Op("RET")
}

func shiftRowNEON(file *neon.File) {
	r := file.Routine("shiftRow", shiftRowSignature)
	to, below, row, above := r.Argument("to_base"), r.Argument("below_base"), r.Argument("row_base"), r.Argument("above_base")
	shifts, left, spare := r.Argument("shifts_base"), r.Argument("to_len"), r.Scalar()
	constant := func(x uint64, comment string) neon.Wide {
		v := r.Vector()
		r.Broadcast(x, spare, v).Explain(comment)
		return neon.Wide{v, v}
	}
	sign, lowSix, zero, width := constant(1<<63, "the sign bit"), constant(63, "63"), constant(0, "0"), constant(64, "64")
	shift, down, low, word, high := r.Wide(), r.Wide(), r.Wide(), r.Wide(), r.Wide()
	r.Label("four")
	r.LoadWide(shifts.At(0), shift).Explain("the shifts of four replicas")
	r.LoadWide(below.At(0), low).Explain("their words below,")
	r.LoadWide(row.At(0), word).Explain("here")
	r.LoadWide(above.At(0), high).Explain("and above")
	r.Each("a negative shift reads the pair of words one lower", "VCMTST", sign, shift, down)
	r.Bitwise("the pair's low word", "VBIF", down, word, low)
	r.Bitwise("and its high one", "VBIT", down, word, high)
	r.Bitwise("the place in the low word", "VAND", lowSix, shift, shift)
	r.Each("the shift down for the low word", "VSUB", shift, zero, down)
	r.Each("and up for the high one", "VSUB", shift, width, shift)
	for i := range low {
		r.Shift(low[i], down[i], low[i]).Explain("the low word's part")
		r.Shift(high[i], shift[i], high[i]).Explain("the high word's part")
	}
	r.Bitwise("join them", "VORR", high, low, low)
	r.StoreWide(low, to.At(0)).Explain("the moved words")
	for _, pointer := range []neon.R{to, below, row, above, shifts} {
		r.Op("ADD", vectorBytes, pointer).Explain("the next four")
	}
	r.Op("SUBS", 4, left).Explain("count them")
	r.Op("BNE", "four")
	r.Op("RET")
}
