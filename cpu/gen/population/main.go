// Command population generates the assembly twins of kernels.PopulationRule's inner
// loops. They work on 256 bits, the width of a block, so AVX-512 uses them too.
package main

//go:generate go run . -out ../../population_asm_amd64.s -stubs ../../population_asm_amd64.go -pkg cpu

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"

	"membrane/cpu/gen/neon"
	"membrane/cpu/gen/vector"
)

const vectorBytes = 32

const (
	transposeSignature = "func(to, from *[256]uint64)"
	addCostsSignature  = "func(sums [][8]uint32, words []uint64, table *[16][16][8]uint32)"
	shiftRowSignature  = "func(to, below, row, above []uint64, shifts []int64)"
)

func main() {
	ConstraintExpr("!purego")
	transpose()
	addCosts()
	shiftRow()
	Generate()

	var arm neon.File
	transposeNEON(&arm)
	addCostsNEON(&arm)
	shiftRowNEON(&arm)
	arm.Write("../../population", "cpu")
}

// broadcast lends a register with a constant in each lane.
func broadcast(file *vector.File, value uint64) reg.Register {
	r, scalar := file.Take(), GP64()
	MOVQ(U64(value), scalar)
	VMOVQ(scalar, r.(reg.Vec).AsX())
	VPBROADCASTQ(r.(reg.Vec).AsX(), r)
	return r
}

// transpose makes two passes. Each holds eight lines in registers for three of the six swaps.
func transpose() {
	TEXT("transposeAVX2", NOSPLIT, transposeSignature)
	Pragma("noescape")
	to, from := Load(Param("to"), GP64()), Load(Param("from"), GP64())
	for _, pass := range []struct {
		name          string
		source        reg.Register
		apart, stride int // in lines: between the eight, and from one eight to the next
	}{{"far", from, 8, 1}, {"near", to, 1, 8}} {
		file, at := vector.AVX2().NewFile(), GP64()
		flip, lines, lows := file.Take(), [8]reg.Register{}, map[int]reg.Register{}
		for gap := 4; gap > 0; gap /= 2 {
			lows[gap] = broadcast(file, ^uint64(0)/(1<<(gap*pass.apart)+1))
		}
		line := func(base reg.Register, i int) Mem {
			return Mem{Base: base, Index: at, Scale: 1, Disp: i * pass.apart * vectorBytes}
		}
		XORQ(at, at)
		Label(pass.name)
		for i := range lines {
			lines[i] = file.Take()
			VMOVDQU(line(pass.source, i), lines[i])
		}
		for gap := 4; gap > 0; gap /= 2 {
			half := U8(gap * pass.apart)
			Commentf("Swap the off-diagonal squares of side %d.", half)
			for i := 0; i < len(lines); i = (i + gap + 1) &^ gap {
				a, b := lines[i], lines[i+gap]
				VPSRLQ(half, a, flip)
				VPXOR(b, flip, flip)
				VPAND(lows[gap], flip, flip) // the bits that differ
				VPXOR(flip, b, b)
				VPSLLQ(half, flip, flip)
				VPXOR(flip, a, a)
			}
		}
		for i, r := range lines {
			VMOVDQU(r, line(to, i))
		}
		ADDQ(U32(pass.stride*vectorBytes), at)
		CMPQ(at, U32(8*pass.stride*vectorBytes))
		JNE(LabelRef(pass.name))
	}
	VZEROUPPER()
	RET()
}

// addCosts needs at least one word.
func addCosts() {
	TEXT("addCostsAVX2", NOSPLIT, addCostsSignature)
	Pragma("noescape")
	sums, table := Load(Param("sums").Base(), GP64()), Load(Param("table"), GP64())
	words, left := Load(Param("words").Base(), GP64()), Load(Param("words").Len(), GP64())
	file, word, entry := vector.AVX2().NewFile(), GP64(), GP64()
	partial := [2]reg.Register{file.Take(), file.Take()}
	Label("word")
	MOVQ(Mem{Base: words}, word)
	VMOVDQU(Mem{Base: sums}, partial[0])
	VPXOR(partial[1], partial[1], partial[1])
	for n := range 16 {
		RORXQ(U8((4*n+64-5)%64), word, entry) // nibble n, times the 32 bytes of an entry
		ANDL(U32(15*vectorBytes), entry.As32())
		VPADDD(Mem{Base: table, Index: entry, Scale: 1, Disp: 16 * n * vectorBytes}, partial[n%2], partial[n%2])
	}
	VPADDD(partial[1], partial[0], partial[0])
	VMOVDQU(partial[0], Mem{Base: sums})
	ADDQ(U8(8), words)
	ADDQ(U8(vectorBytes), sums)
	DECQ(left)
	JNZ(LabelRef("word"))
	VZEROUPPER()
	RET()
}

// shiftRow needs a positive multiple of four replicas.
func shiftRow() {
	TEXT("shiftRowAVX2", NOSPLIT, shiftRowSignature)
	Pragma("noescape")
	at := Load(Param("to").Len(), GP64())
	last := func(name string) Mem { // the four replicas below at
		return Mem{Base: Load(Param(name).Base(), GP64()), Index: at, Scale: 8, Disp: -vectorBytes}
	}
	to, below, row, above, shifts := last("to"), last("below"), last("row"), last("above"), last("shifts")
	file := vector.AVX2().NewFile()
	lowSix, width := broadcast(file, 63), broadcast(file, 64)
	shift, word, low, high := file.Take(), file.Take(), file.Take(), file.Take()
	Label("four")
	VMOVDQU(shifts, shift)
	VMOVDQU(row, word)
	VMOVDQU(above, high)
	Comment("A negative shift reads the pair of words one lower.")
	VBLENDVPD(shift, below, word, low)
	VBLENDVPD(shift, word, high, high)
	VPAND(lowSix, shift, shift)
	VPSRLVQ(shift, low, low)
	VPSUBQ(shift, width, shift)
	VPSLLVQ(shift, high, high) // by 64 gives 0
	VPOR(high, low, low)
	VMOVDQU(low, to)
	SUBQ(U8(4), at)
	JNZ(LabelRef("four"))
	VZEROUPPER()
	RET()
}
