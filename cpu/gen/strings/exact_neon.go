package main

import "membrane/cpu/gen/neon"

// eventsNEON is the state of kernels' exactEvents.
type eventsNEON struct {
	*neon.Routine
	coins                        neon.Coins
	sites                        [4]neon.Wide
	flip, more                   neon.Wide
	window, bonds, quartic       neon.R
	site, fraction, place, spare neon.R
}

func exactEventsNEON(file *neon.File) {
	r := file.Routine("exactEvents", exactSignature)
	e := eventsNEON{
		Routine: r, coins: r.Coins(), sites: [4]neon.Wide{r.Wide(), r.Wide(), r.Wide(), r.Wide()}, flip: r.Wide(), more: r.Wide(),
		window: r.Argument("window_base"), bonds: r.Argument("window_len"), quartic: r.Argument("quartic"),
		site: r.Scalar(), fraction: r.Scalar(), place: r.Scalar(), spare: r.Scalar(),
	}
	header, events := r.Argument("header_base"), r.Argument("events")
	r.Op("LSR", 2, e.bonds).Explain("four words a site")
	r.Op("SUB", 1, e.bonds).Explain("the bonds")
	clock := r.Clock(header.At(0))
	e.coins.Load(header.At(coinsAt))
	r.Op("CBZ", events, "done")
	r.Op("CMP", mostNearBonds, e.bonds).Explain("does the window fit the cache?")
	r.Op("BLE", "event")
	r.Op("CMP", lookAhead, events).Explain("are there events to fill the ring?")
	r.Op("BGT", "far")

	r.Label("event")
	clock.Below(e.bonds, e.site, e.fraction)
	e.swap("event")
	r.Op("SUBS", 1, events).Explain("count the event")
	r.Op("BNE", "event")
	r.Label("done")
	clock.Store(header.At(0))
	r.Label("end")
	e.coins.Store(header.At(coinsAt))
	r.Op("RET")
	e.invert("event")

	ring, slot, later, laterFraction := r.Local(16*lookAhead), r.Scalar(), r.Scalar(), r.Scalar()
	entry := neon.Address{Base: e.spare, Offset: ring.Offset}
	draw := func() {
		clock.Below(e.bonds, later, laterFraction)
		r.Op("ADD", later.Shifted(5), e.window, e.place).Explain("the place of a later event")
		r.Op("PRFM", e.place.At(0), "PSTL1KEEP").Explain("fetch its first site")
		r.Op("PRFM", e.place.At(2*vectorBytes-8), "PSTL1KEEP").Explain("and the end of its second")
		r.Op("ADD", 16, slot).Explain("the ring's next slot")
		r.Op("AND", 16*lookAhead-1, slot).Explain("round and round")
		r.Op("ADD", slot, ring.Base, e.spare).Explain("its address")
	}
	r.Label("far")
	r.Op("MOVD", 0, slot)
	r.Op("SUB", lookAhead, events).Explain("those that are drawn in the loop")
	r.Label("fill")
	draw()
	r.Op("STP", neon.Both(later, laterFraction), entry).Explain("queue the event")
	r.Op("CBNZ", slot, "fill")
	r.Label("farEvent")
	draw()
	r.Op("LDP", entry, neon.Both(e.site, e.fraction)).Explain("take the oldest event")
	r.Op("STP", neon.Both(later, laterFraction), entry).Explain("and queue the newest")
	e.swap("farEvent")
	r.Op("SUBS", 1, events).Explain("count the event")
	r.Op("BGT", "farEvent")
	r.Op("BLT", "drain")
	clock.Store(header.At(0))
	r.Label("drain")
	r.Op("CMN", lookAhead, events).Explain("empty the ring; what is drawn meanwhile is dropped")
	r.Op("BGT", "farEvent")
	r.Op("B", "end")
	e.invert("farEvent")
}

func (e eventsNEON) load(n int) {
	e.Op("ADD", e.site.Shifted(5), e.window, e.place).Explain("the event's place")
	for i, site := range e.sites[:n] {
		e.LoadWide(e.place.At(i*vectorBytes), site).Explain("a site, in 256 replicas")
	}
}

func (e eventsNEON) store(n int) {
	for i, site := range e.sites[:n] {
		e.StoreWide(site, e.place.At(i*vectorBytes)).Explain("the site")
	}
}

// swap applies an event. For an inversion it jumps out of the loop and back.
func (e eventsNEON) swap(loop string) {
	e.Op("CMP", e.quartic, e.fraction).Explain("is it an inversion?")
	e.Op("BLO", loop+"Inversion")
	e.load(2)
	e.LoadWide(e.place.At(0), e.more).Explain("a copy, which takes no arithmetic pipe")
	e.coins.Toss(e.flip)
	e.Exchange(e.flip, e.sites[0], e.more, e.sites[1])
	e.store(2)
	e.Label(loop + "Next")
}

func (e eventsNEON) invert(loop string) {
	e.Label(loop + "Inversion")
	e.Op("ADD", 2, e.site, e.spare).Explain("its last bond")
	e.Op("CMP", e.bonds, e.spare).Explain("does it stick out?")
	e.Op("BGE", loop+"Next")
	e.load(4)
	parity := e.sites[0]
	for _, site := range e.sites[1:] {
		e.Bitwise("the parity", "VEOR", site, parity, e.flip)
		parity = e.flip
	}
	e.Reload("thinning", e.spare)
	e.Label(loop + "Thin")
	e.coins.Toss(e.more)
	e.Bitwise("keep half of the replicas", "VAND", e.more, e.flip, e.flip)
	e.Op("SUBS", 1, e.spare).Explain("count the toss")
	e.Op("BNE", loop+"Thin")
	for _, site := range e.sites {
		e.Bitwise("invert a site", "VEOR", e.flip, site, site)
	}
	e.store(4)
	e.Op("B", loop+"Next")
}
