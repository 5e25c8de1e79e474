package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"
)

const brickworkSignature = "func(header, cells []uint64, sites int, inversions []uint64)"

// sweep is the state of kernels' swapLayers, in all lanes at once.
type sweep struct {
	emitter
	cell                       Mem
	coins                      [4]reg.Register
	even, odd, oddCoins, carry reg.Register // of the cell before
	e, o, flip                 reg.Register
	evenMask, oddMask          reg.Register // the last cell's bonds
}

func (e emitter) brickworkSteps() {
	TEXT("brickworkSteps"+e.name, NOSPLIT, brickworkSignature)
	Pragma("noescape")
	cells := Load(Param("cells").Base(), GP64())
	windows, counts := Load(Param("sites"), GP64()), Load(Param("inversions").Base(), GP64())
	steps, last, cell := Load(Param("inversions").Len(), GP64()), GP64(), GP64()
	s := sweep{
		emitter: e, cell: Mem{Base: cell}, coins: e.takeState(),
		even: e.Take(), odd: e.Take(), oddCoins: e.Take(), carry: e.Take(),
		e: e.Take(), o: e.Take(), flip: e.Take(), evenMask: e.Take(), oddMask: e.Take(),
	}

	Comment("The last cell, and its bonds.")
	LEAQ(Mem{Base: windows, Disp: -1}, cell)
	MOVQ(cell, last)
	SHRQ(U8(7), last)
	IMUL3Q(U32(cellBytes), last, last)
	ADDQ(cells, last)
	ANDQ(U8(127), cell)
	for _, mask := range []reg.Register{s.oddMask, s.evenMask} {
		MOVQ(cell, reg.RDX)
		SHRQ(U8(1), reg.RDX)
		MOVQ(I32(-1), reg.RAX)
		BZHIQ(reg.RDX, reg.RAX, reg.RAX)
		broadcast(reg.RAX, mask)
		INCQ(cell)
	}
	SUBQ(U8(3), windows)
	ticks := loadClock(Load(Param("header").Base(), GP64()))

	Label("step")
	MOVQ(cells, cell)
	VPXOR(s.carry, s.carry, s.carry)
	CMPQ(cell, last)
	JNE(LabelRef("first"))
	s.visit(true, true)
	JMP(LabelRef("finish"))
	Label("first")
	s.visit(true, false)
	JMP(LabelRef("onward"))
	Label("middle")
	s.visit(false, false)
	Label("onward")
	ADDQ(U32(cellBytes), cell)
	CMPQ(cell, last)
	JNE(LabelRef("middle"))
	s.visit(false, true)
	Label("finish")
	VPSRLQ(U8(1), s.even, s.flip)
	s.swapOdd(s.cell)

	MOVQ(Mem{Base: counts}, cell)
	TESTQ(cell, cell)
	JZ(LabelRef("stepped"))
	Label("inversion")
	ticks.below(windows)
	s.invertWindow(cells)
	DECQ(cell)
	JNZ(LabelRef("inversion"))
	Label("stepped")
	ADDQ(U8(8), counts)
	DECQ(steps)
	JNZ(LabelRef("step"))

	ticks.store(Load(Param("header").Base(), GP64()))
	VZEROUPPER()
	RET()
}

func low(r reg.Register) reg.Register { return r.(reg.Vec).AsX() }

func broadcast(from, to reg.Register) {
	VMOVQ(from, low(to))
	VPBROADCASTQ(low(to), to)
}

// visit swaps a cell's even bonds, and then the odd bonds of the cell before.
func (s sweep) visit(first, last bool) {
	loadState(s.cell.Offset(cellCoinsAt), s.coins)
	VMOVDQU(s.cell, s.e)
	VMOVDQU(s.cell.Offset(oddAt), s.o)
	s.toss(s.coins, s.flip)
	if last {
		VPAND(s.evenMask, s.flip, s.flip)
	}
	s.keepUnlike(s.e, s.o, s.flip)
	VPXOR(s.flip, s.e, s.e)
	VPXOR(s.flip, s.o, s.o)
	if !first {
		VPSRLQ(U8(1), s.even, s.flip)
		VPSLLQ(U8(63), s.e, s.spare)
		VPOR(s.spare, s.flip, s.flip)
		s.swapOdd(s.cell.Offset(-cellBytes))
		VPSRLQ(U8(63), s.oddCoins, s.carry)
	}
	VMOVDQA(s.e, s.even)
	VMOVDQA(s.o, s.odd)
	s.toss(s.coins, s.oddCoins)
	if last {
		VPAND(s.oddMask, s.oddCoins, s.oddCoins)
	}
	storeState(s.coins, s.cell.Offset(cellCoinsAt))
}

// swapOdd swaps the odd sites with their right neighbours, which flip holds, and
// stores the cell. It leaves the swaps that were made in oddCoins.
func (s sweep) swapOdd(cell Mem) {
	s.keepUnlike(s.flip, s.odd, s.oddCoins)
	VPXOR(s.oddCoins, s.odd, s.odd)
	VMOVDQU(s.odd, cell.Offset(oddAt))
	VPADDQ(s.oddCoins, s.oddCoins, s.flip)
	s.xorBoth(s.flip, s.carry, s.even)
	VMOVDQU(s.even, cell)
}

// invertWindow inverts the window that starts on the site in DX, where it is odd.
// The window is two neighbouring bits of the even sites and two of the odd ones,
// and either pair may run over into the next cell. A vector shift by 64 gives 0.
func (s sweep) invertWindow(cells reg.Register) {
	halves := [2]struct {
		index       reg.Register
		offset      int
		right, left reg.Register
	}{{reg.RAX, 0, s.coins[0], s.coins[1]}, {reg.RDX, oddAt, s.coins[2], s.coins[3]}}
	ones, shift := s.e, GP64()
	VPCMPEQQ(ones, ones, ones)
	VPSRLQ(U8(63), ones, ones)
	VPSLLQ(U8(6), ones, s.o)
	VPXOR(s.flip, s.flip, s.flip)
	LEAQ(Mem{Base: reg.RDX, Disp: 1}, reg.RAX)
	for _, h := range halves {
		SHRQ(U8(1), h.index)
		MOVQ(h.index, shift)
		ANDQ(U8(63), shift)
		broadcast(shift, h.right)
		VPSUBQ(h.right, s.o, h.left)
		SHRQ(U8(6), h.index)
		IMUL3Q(U32(cellBytes), h.index, h.index)
		at := Mem{Base: cells, Index: h.index, Scale: 1, Disp: h.offset}
		VMOVDQU(at, s.even)
		VMOVDQU(at.Offset(cellBytes), s.odd)
		VPSRLVQ(h.right, s.even, s.even)
		VPSLLVQ(h.left, s.odd, s.odd)
		s.xorBoth(s.even, s.odd, s.flip)
	}
	Comment("The parity, in both of the lowest bits.")
	VPSRLQ(U8(1), s.flip, s.spare)
	VPXOR(s.spare, s.flip, s.flip)
	VPAND(ones, s.flip, s.flip)
	VPADDQ(s.flip, s.flip, s.spare)
	VPOR(s.spare, s.flip, s.flip)
	for _, h := range halves {
		at := Mem{Base: cells, Index: h.index, Scale: 1, Disp: h.offset}
		VPSLLVQ(h.right, s.flip, s.even)
		VPSRLVQ(h.left, s.flip, s.odd)
		for i, part := range []reg.Register{s.even, s.odd} {
			VPXOR(at.Offset(i*cellBytes), part, part)
			VMOVDQU(part, at.Offset(i*cellBytes))
		}
	}
}
