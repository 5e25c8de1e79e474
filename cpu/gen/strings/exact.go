package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build" //nolint:staticcheck // avo reads as assembly this way
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"
)

const exactSignature = "func(header, window []uint64, events int, quartic uint64, thinning int)"

// The places of events do not depend on the state. In a window of more than mostNearBonds,
// which outgrows a cache of 512 KB, they are drawn lookAhead events early and fetched,
// and wait in a ring.
const mostNearBonds, lookAhead = 1 << 14, 32

// unrolled events share the upkeep of the ring.
const unrolled = 2

// eventLoop is the state of kernels' exactEvents.
type eventLoop struct {
	emitter
	coins, sites  [4]reg.Register
	flip, more    reg.Register
	window, bonds reg.Register
}

func (e emitter) exactEvents() {
	TEXT("exactEvents"+e.name, NOSPLIT, exactSignature)
	Pragma("noescape")
	header, window := Load(Param("header").Base(), GP64()), Load(Param("window").Base(), GP64())
	bonds, events := Load(Param("window").Len(), GP64()), Load(Param("events"), GP64())
	quartic := Load(Param("quartic"), GP64())
	SHRQ(U8(2), bonds)
	DECQ(bonds)
	ticks := loadClock(header)
	l := eventLoop{emitter: e, coins: e.takeState(), flip: e.Take(), more: e.Take(), sites: e.takeState(), window: window, bonds: bonds}
	loadState(Mem{Base: header, Disp: coinsAt}, l.coins)
	TESTQ(events, events)
	JZ(LabelRef("done"))
	CMPQ(bonds, U32(mostNearBonds))
	JLE(LabelRef("event"))
	CMPQ(events, U8(lookAhead+unrolled))
	JGE(LabelRef("far"))

	alignLoop()
	Label("event")
	ticks.below(bonds)
	SHLQ(U8(5), reg.RDX)
	CMPQ(reg.RAX, quartic)
	JCS(LabelRef("eventInversion"))
	l.swap("event", reg.RDX)
	DECQ(events)
	JNZ(LabelRef("event"))
	Label("done")
	ticks.store(header)
	storeState(l.coins, Mem{Base: header, Disp: coinsAt})
	VZEROUPPER()
	RET()
	Label("eventInversion")
	l.invert("event", reg.RDX)

	// An entry is the event's offset in bytes, plus marked for an inversion. The
	// ring takes 256 bytes, so its index wraps as a byte does.
	const marked = vectorBytes / 2
	slot, offset := GP64(), GP64()
	ring := AllocLocal(8*lookAhead).Idx(slot, 1)
	fetch := func() {
		ticks.below(bonds)
		CMPQ(reg.RAX, quartic)
		ADCQ(reg.RDX, reg.RDX)
		SHLQ(U8(4), reg.RDX)
		PREFETCHT0(l.place(reg.RDX, 0))
		PREFETCHT0(l.place(reg.RDX, 1))
	}
	Label("far")
	XORQ(slot, slot)
	SUBQ(U8(lookAhead+unrolled), events) // negative once the last has been drawn
	Label("fill")
	fetch()
	MOVQ(reg.RDX, ring)
	ADDB(U8(8), slot.As8())
	JNZ(LabelRef("fill"))
	alignLoop()
	Label("farEvents")
	for i := range unrolled {
		fetch()
		MOVQ(ring.Offset(8*i), offset)
		MOVQ(reg.RDX, ring.Offset(8*i))
		TESTB(U8(marked), offset.As8())
		JNZ(LabelRef(fmt.Sprint("far", i, "Inversion")))
		l.swap(fmt.Sprint("far", i), offset)
	}
	ADDB(U8(8*unrolled), slot.As8())
	SUBQ(U8(unrolled), events)
	JGE(LabelRef("farEvents"))

	Comment("Empty the ring. What is drawn meanwhile is dropped, and the clock set back.")
	CMPQ(events, I8(-unrolled))
	JL(LabelRef("emptying"))
	ticks.store(header)
	Label("emptying")
	CMPQ(events, I8(-lookAhead))
	JGE(LabelRef("farEvents"))
	ticks.load(header)
	ANDQ(U8(unrolled-1), events) // those left over
	JNZ(LabelRef("event"))
	JMP(LabelRef("done"))
	for i := range unrolled {
		Label(fmt.Sprint("far", i, "Inversion"))
		SUBQ(U8(marked), offset)
		l.invert(fmt.Sprint("far", i), offset)
	}
}

func (l eventLoop) place(offset reg.Register, i int) Mem {
	return Mem{Base: l.window, Index: offset, Scale: 1, Disp: i * vectorBytes}
}

func (l eventLoop) load(offset reg.Register, n int) {
	for i, r := range l.sites[:n] {
		VMOVDQU(l.place(offset, i), r)
	}
}

func (l eventLoop) storeFlipped(offset reg.Register, n int) {
	for i, r := range l.sites[:n] {
		VPXOR(l.flip, r, r)
		VMOVDQU(r, l.place(offset, i))
	}
}

func (l eventLoop) swap(loop string, offset reg.Register) {
	l.load(offset, 2)
	l.toss(l.coins, l.flip)
	l.keepUnlike(l.sites[0], l.sites[1], l.flip)
	l.storeFlipped(offset, 2)
	Label(loop + "Next")
}

// invert lies outside the loop, and jumps back to the end of its swap.
func (l eventLoop) invert(loop string, offset reg.Register) {
	LEAQ(Mem{Base: offset, Disp: 2 * vectorBytes}, reg.RAX)
	SHRQ(U8(5), reg.RAX)
	CMPQ(reg.RAX, l.bonds)
	JGE(LabelRef(loop + "Next"))
	l.load(offset, 4)
	VPXOR(l.sites[0], l.sites[1], l.flip)
	l.xorBoth(l.sites[2], l.sites[3], l.flip)
	Load(Param("thinning"), reg.RAX)
	Label(loop + "Thin")
	l.toss(l.coins, l.more)
	VPAND(l.more, l.flip, l.flip)
	DECQ(reg.RAX)
	JNZ(LabelRef(loop + "Thin"))
	l.storeFlipped(offset, 4)
	JMP(LabelRef(loop + "Next"))
}

// alignLoop starts what follows on a cache line.
func alignLoop() { Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []Op{U8(64)}}) }
