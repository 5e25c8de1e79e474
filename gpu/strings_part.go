//go:build cuda

package gpu

import (
	"cmp"
	"math/bits"
	"slices"

	"membrane/kernels"
)

var (
	stringsStart      = kernel{"strings", "strings_start"}
	stringsTallySites = kernel{"strings", "strings_tally_sites"}
	stringsTallyEnds  = kernel{"strings", "strings_tally_ends"}
	stringsFronts     = kernel{"strings", "strings_fronts"}
)

// residentThreads is the most that a multiprocessor holds.
const residentThreads = 2048

// stringPart is a portion of a batch of strings.
type stringPart struct {
	portion
	sampler

	ones          buffer[int32]
	tallies       buffer[int64]
	blocks, forks buffer[uint64]
}

func (p *stringPart) prepare(mostBytes int) error {
	r, memory := p.rule, &allocator{arena: p.constants}
	var ones []int32
	for _, site := range r.Ones {
		ones = append(ones, int32(site))
	}
	p.describe(memory)
	place(memory, &p.ones, len(ones), ones...)
	place(memory, &p.tallies, r.Looks*r.SlotLength(0))
	if memory.err == nil {
		p.room, memory.err = p.device.room(p.filling(), 8*r.Words, mostBytes)
	}
	return cmp.Or(memory.err, p.tallies.zero())
}

func (p *stringPart) words() int { return p.count * p.rule.Words }

func (p *stringPart) own(blocks []uint64) []uint64 { return blocks[p.offset*p.rule.Words:][:p.words()] }

// reserve makes sure of memory for count new blocks.
func (p *stringPart) reserve() error {
	p.span = min(p.cells(), 4)
	if p.blocks.len >= p.words() {
		return nil
	}
	p.blocks, p.forks = buffer[uint64]{}, buffer[uint64]{}
	memory := &allocator{p.state, p.state.free()}
	if p.rule.Tally == kernels.TallyFronts {
		p.tallies = buffer[int64]{}
		place(memory, &p.tallies, p.rule.SlotLength(p.count))
		memory.err = cmp.Or(memory.err, p.tallies.zero())
	} else {
		place(memory, &p.forks, p.words())
	}
	place(memory, &p.progress, p.count)
	place(memory, &p.blocks, p.words())
	return memory.err
}

// inLaunches calls launch for runs of blocks, with the arguments that every kernel begins with.
func (p *stringPart) inLaunches(blocks buffer[uint64], launch func(from, count int, first []any) error) error {
	return inParts(p.count, p.filling(), func(from, to int) error {
		return launch(from, to-from, []any{p.described, p.part(blocks, from, to), to - from})
	})
}

// threadsFor is a grid with at least so many threads, in blocks of a size.
func threadsFor(threads, size int) grid { return grid{blocksFor(threads, size), size, 0} }

func (p *stringPart) start(first, stride int64) error {
	if err := p.blocks.zero(); err != nil {
		return err
	}
	var from, to int
	if ones := p.rule.Ones; len(ones) > 0 {
		from, to = slices.Min(ones), slices.Max(ones)+1
	}
	return p.inLaunches(p.blocks, func(offset, count int, arguments []any) error {
		arguments = append(arguments, first+stride*int64(offset), stride, p.ones, from, to)
		return p.device.launch(stringsStart, threadsFor(stringLanes*count, 128), arguments...)
	})
}

func (p *stringPart) run(leg kernels.StringLeg) error {
	r := p.rule
	if err := p.advance(p.blocks, p.count, leg.Epochs, r.Epoch); err != nil || !leg.Follow && !leg.Look {
		return err
	}
	if r.Tally == kernels.TallyFronts {
		threads := min(256, wholeWarps(r.Sites*r.Replicas/64))
		return p.inLaunches(p.blocks, func(from, count int, arguments []any) error {
			arguments = append(arguments, p.tallies.slice(r.SlotLength(from), p.tallies.len), leg.Follow, leg.Look)
			return p.device.launch(stringsFronts, grid{count, max(threads, warpSize), 0}, arguments...)
		})
	}
	seen := p.blocks
	if leg.Ahead > 0 {
		seen = p.forks
		if err := seen.copyFrom(p.part(p.blocks, 0, p.count)); err != nil {
			return err
		}
		if err := p.advance(seen, p.count, 1, leg.Ahead); err != nil {
			return err
		}
	}
	slot := p.tallies.slice(leg.Slot*r.SlotLength(0), (leg.Slot+1)*r.SlotLength(0))
	return p.inLaunches(seen, func(_, count int, arguments []any) error { return p.tally(count, append(arguments, slot)) })
}

// tally spreads a look at count blocks over about as many threads as the device holds.
func (p *stringPart) tally(count int, arguments []any) error {
	r, d := p.rule, p.device
	threads, profile := residentThreads*d.Multiprocessors, r.Tally == kernels.TallyProfile
	if profile {
		stride := min(count, blocksFor(threads, r.Sites))
		if err := d.launch(stringsTallySites, threadsFor(stride*r.Sites, 256), append(arguments, stride)...); err != nil {
			return err
		}
	}
	members := 1 << (bits.Len(uint(max(1, min(warpSize, threads/count)))) - 1)
	return d.launch(stringsTallyEnds, threadsFor(members*count, 128), append(arguments, members, !profile)...)
}

// drain fetches the tallies and clears them.
func (p *stringPart) drain() ([]int64, error) {
	sums := make([]int64, p.tallies.len)
	err := cmp.Or(p.tallies.download(sums), p.tallies.zero())
	if p.rule.Tally == kernels.TallyClear { // the device keeps its differences
		for slot := range slices.Chunk(sums, p.rule.SlotLength(0)) {
			for i := 2; i < len(slot); i++ {
				slot[i] = slot[i-2] - slot[i]
			}
		}
	}
	return sums, err
}
