package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"
)

const exactSignature = "func(header, window []uint64, events int, quartic uint64, thinning int)"

// The places of events do not depend on the state. In a window of more than mostNearBonds,
// which outgrows the nearer caches, they are drawn lookAhead events early and fetched,
// and wait in a ring. Its size is a power of two.
const mostNearBonds, lookAhead = 1 << 11, 16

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
	CMPQ(events, U8(lookAhead))
	JG(LabelRef("far"))

	Label("event")
	ticks.below(bonds)
	CMPQ(reg.RAX, quartic)
	l.swap("event", reg.RDX)
	DECQ(events)
	JNZ(LabelRef("event"))
	Label("done")
	ticks.store(header)
	Label("end")
	storeState(l.coins, Mem{Base: header, Disp: coinsAt})
	VZEROUPPER()
	RET()
	l.invert("event", reg.RDX)

	slot, site := GP64(), GP64()
	queuedSite := AllocLocal(16*lookAhead).Idx(slot, 8)
	queuedFraction := queuedSite.Offset(8 * lookAhead)
	queue := func() {
		MOVQ(reg.RDX, queuedSite)
		SHLQ(U8(5), reg.RDX)
		PREFETCHT0(Mem{Base: window, Index: reg.RDX, Scale: 1})
		PREFETCHT0(Mem{Base: window, Index: reg.RDX, Scale: 1, Disp: 2*vectorBytes - 8})
	}
	Label("far")
	SUBQ(U8(lookAhead), events) // those that are drawn in the loop
	MOVQ(U32(lookAhead), slot)
	Label("fill")
	ticks.below(bonds)
	DECQ(slot)
	MOVQ(reg.RAX, queuedFraction)
	queue()
	TESTQ(slot, slot)
	JNZ(LabelRef("fill"))
	Label("farEvent")
	ticks.below(bonds)
	DECQ(slot)
	ANDQ(U8(lookAhead-1), slot)
	MOVQ(queuedSite, site)
	queue()
	CMPQ(queuedFraction, quartic)
	MOVQ(reg.RAX, queuedFraction)
	l.swap("farEvent", site)
	DECQ(events)
	JG(LabelRef("farEvent"))
	JL(LabelRef("drain"))
	ticks.store(header)
	Label("drain")
	CMPQ(events, I8(-lookAhead)) // empty the ring; what is drawn meanwhile is dropped
	JG(LabelRef("farEvent"))
	JMP(LabelRef("end"))
	l.invert("farEvent", site)
}

func (l eventLoop) place(site reg.Register, i int) Mem {
	return Mem{Base: l.window, Index: site, Scale: 1, Disp: i * vectorBytes}
}

// load turns the site into an offset in bytes, and reads n sites from there.
func (l eventLoop) load(site reg.Register, n int) {
	SHLQ(U8(5), site)
	for i, r := range l.sites[:n] {
		VMOVDQU(l.place(site, i), r)
	}
}

func (l eventLoop) storeFlipped(site reg.Register, n int) {
	for i, r := range l.sites[:n] {
		VPXOR(l.flip, r, r)
		VMOVDQU(r, l.place(site, i))
	}
}

// swap applies an event. If the carry is set it is an inversion, which jumps out of the loop and back.
func (l eventLoop) swap(loop string, site reg.Register) {
	JCS(LabelRef(loop + "Inversion"))
	l.load(site, 2)
	l.toss(l.coins, l.flip)
	l.keepUnlike(l.sites[0], l.sites[1], l.flip)
	l.storeFlipped(site, 2)
	Label(loop + "Next")
}

func (l eventLoop) invert(loop string, site reg.Register) {
	Label(loop + "Inversion")
	LEAQ(Mem{Base: site, Disp: 2}, reg.RAX)
	CMPQ(reg.RAX, l.bonds)
	JGE(LabelRef(loop + "Next"))
	l.load(site, 4)
	VPXOR(l.sites[0], l.sites[1], l.flip)
	l.xorBoth(l.sites[2], l.sites[3], l.flip)
	Load(Param("thinning"), reg.RAX)
	Label(loop + "Thin")
	l.toss(l.coins, l.more)
	VPAND(l.more, l.flip, l.flip)
	DECQ(reg.RAX)
	JNZ(LabelRef(loop + "Thin"))
	l.storeFlipped(site, 4)
	JMP(LabelRef(loop + "Next"))
}
