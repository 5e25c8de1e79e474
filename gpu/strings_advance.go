//go:build cuda

package gpu

import (
	"cmp"
	"math"

	"membrane/kernels"
)

var (
	exactPacked       = kernel{"strings_exact", "exact_packed"}
	exactTeam         = kernel{"strings_exact", "exact_team"}
	brickworkResident = kernel{"strings_brickwork", "brickwork_resident"}
	brickworkTiled    = kernel{"strings_brickwork", "brickwork_tiled"}
)

// These follow the kernels, where a block of threads is called a team.
const (
	stringLanes  = 4
	siteBytes    = 8 * stringLanes                  // for exact
	stagedSites  = (sharedLimit - 7424) / siteBytes // that fit beside exact_team's own shared memory
	packedSites  = 128                              // with more, too few warps of exact_packed fit a multiprocessor
	spillBytes   = 80                               // brickwork_resident's shared memory for each thread
	berthBytes   = 112                              // and for each block
	mostInverted = 1 << 15                          // its mean inversions in an epoch, which it counts in 16 bits
	fillingBytes = 2 << 20                          // of blocks for a multiprocessor: far more work than a launch costs
)

// stringRule is Rule in kernels/strings_block.cuh.
type stringRule struct {
	seed, kBits, quartic                             uint64
	brickwork, sites, origin, fairFrom, fairTo, ones int32
	depth, replicas, words, margin, thinning         int32
}

// stringProgress is Progress there.
type stringProgress [3]int32

// sampler advances blocks on one device, for an ensemble or for populations.
type sampler struct {
	device           *device
	rule             *kernels.StringRule
	constants, state *arena // the second is replaced when the blocks outgrow it
	span             int    // the cells of the widest window so far, and some to spare

	described  buffer[stringRule]
	poisson    buffer[uint64]
	unfinished buffer[int32] // 0, or for brickwork the cells of the widest window with epochs left
	progress   buffer[stringProgress]
}

func newSampler(d *device, rule *kernels.StringRule) sampler {
	return sampler{device: d, rule: rule, constants: d.newArena(), state: d.newArena()}
}

func asInt32(b bool) int32 {
	if b {
		return 1
	}
	return 0
}

func (s *sampler) describe(memory *allocator) {
	r := s.rule
	place(memory, &s.described, 1, stringRule{
		seed: r.Seed, kBits: math.Float64bits(math.Abs(r.K)), quartic: r.Quartic, brickwork: asInt32(r.Brickwork),
		sites: int32(r.Sites), origin: int32(r.Origin), fairFrom: int32(r.FairFrom), fairTo: int32(r.FairTo), ones: int32(len(r.Ones)),
		depth: int32(r.Depth), replicas: int32(r.Replicas), words: int32(r.Words), margin: int32(r.Margin), thinning: int32(r.Thinning),
	})
	place(memory, &s.poisson, len(r.Poisson), r.Poisson...)
	place(memory, &s.unfinished, 1, 0)
}

func (s *sampler) close() error { return cmp.Or(s.state.free(), s.constants.free()) }

func (s *sampler) cells() int { return blocksFor(s.rule.Sites, kernels.StringCell) }

// filling is the number of blocks that keeps the device busy, and the most in one launch.
func (s *sampler) filling() int {
	return s.device.Multiprocessors * max(4, fillingBytes/(8*s.rule.Words))
}

func (s *sampler) part(blocks buffer[uint64], from, to int) buffer[uint64] {
	return blocks.slice(from*s.rule.Words, to*s.rule.Words)
}

// sampling is a way to launch a sampler. It changes the speed, never the bits.
//
// A team stops when its fuel is spent, and the next launch goes on from there. Fuel is
// priced as if teams never overlapped, so launches err on the short side.
type sampling struct {
	kernel
	together, threads, shared int     // blocks, threads and bytes of a team
	cycles                    float64 // that a unit of fuel takes
	leastFuel                 int     // that is worth a launch
	epochFuel                 float64 // that an epoch is all but sure to stay within
	more                      []any   // arguments
}

func (s *sampler) plan(count, steps int, rate uint64) sampling {
	each, perSite := blocksFor(count, s.device.Multiprocessors), math.Ldexp(float64(rate), -56)
	if s.rule.Brickwork {
		return s.planBrickwork(each, steps, perSite)
	}
	sites := s.rule.Sites
	events := perSite * float64(sites)
	// Packed blocks cost less, but each is slower, unless nearly all of a team's events would clash.
	if sites <= packedSites && 4*each >= sites-12 {
		const together = warpSize / stringLanes
		return sampling{exactPacked, together, warpSize, together * siteBytes * sites, 200*events + 5000, 1, 1, nil}
	}
	room := min(sites, stagedSites)
	if s.rule.FairTo-s.rule.FairFrom > room {
		room = 0 // no window will fit, and without the room more teams are resident
	}
	return sampling{exactTeam, 1, 2 * warpSize, siteBytes * room, 50, 4096, events + float64(256+sites/4), []any{room}}
}

func (s *sampler) planBrickwork(each, steps int, perSite float64) sampling {
	inversions := perSite * float64(min(s.rule.Sites, s.span*kernels.StringCell))
	if s.span > residentSpan || inversions > mostInverted {
		stepFuel := 4 + s.cells()/8 // at 8 bytes a cycle
		// Small teams let the blocks of a multiprocessor hide each other's inversions.
		threads := wholeWarps(min(512, max(128, 768/each), stringLanes*s.span))
		epochFuel := 2*perSite*float64(s.rule.Sites) + float64((steps+1)*stepFuel)
		return sampling{brickworkTiled, 1, threads, 0, inversionCycles, max(1024, stepFuel), epochFuel, []any{steps, stepFuel}}
	}
	together := max(1, min(each, 128, 256/s.span))
	threads := wholeWarps(together * s.span)
	cycles := float64(steps*(600+4*threads)) + inversionCycles*inversions
	plan := sampling{brickworkResident, together, threads, spillBytes*threads + berthBytes*together, cycles, 1, 1, []any{steps, together, s.span}}
	if s.span < s.cells() {
		plan.epochFuel = math.Inf(1) // a window may outgrow its threads
	}
	return plan
}

// widen makes the span hold a window of so many cells.
func (s *sampler) widen(cells int) {
	if cells <= s.span {
		return
	}
	s.span = min(s.cells(), cells+cells/8+1)
	if cells <= residentSpan {
		s.span = min(s.span, residentSpan)
	}
}

// advance is StringRule.Advance, so many times, on the first count blocks.
func (s *sampler) advance(blocks buffer[uint64], count, epochs int, time float64) error {
	const mostEpochs = 1 << 30
	return inParts(epochs, mostEpochs, func(from, to int) error {
		for epochs := to - from; ; epochs = 0 {
			sure, err := s.launchAll(blocks, count, epochs, time)
			if err != nil || sure {
				return err
			}
			unfinished := []int32{0}
			if err := s.unfinished.download(unfinished); err != nil || unfinished[0] == 0 {
				return err
			}
			if err := s.unfinished.zero(); err != nil {
				return err
			}
			s.widen(int(unfinished[0]))
		}
	})
}

// launchAll gives every block one launch, of new epochs or with none of those left. If those
// are sure to be quick, it sets no limit, and nobody need wait to hear that they have ended.
func (s *sampler) launchAll(blocks buffer[uint64], count, epochs int, time float64) (sure bool, err error) {
	d := s.device
	steps, rate := s.rule.Span(time)
	plan := s.plan(count, steps, rate)
	fuel := max(plan.leastFuel, int(d.launchCycles()/plan.cycles))
	turns := min(blocksFor(min(count, s.filling()), plan.together*d.Multiprocessors), fuel/plan.leastFuel)
	fuel /= turns
	if sure = epochs > 0 && float64(epochs)*plan.epochFuel <= float64(fuel); sure {
		fuel = math.MaxInt32
	}
	return sure, inParts(count, turns*plan.together*d.Multiprocessors, func(from, to int) error {
		arguments := []any{s.described, s.part(blocks, from, to), to - from, s.poisson, rate, epochs, s.progress.slice(from, to), s.unfinished, fuel}
		return d.launch(plan.kernel, grid{blocksFor(to-from, plan.together), plan.threads, plan.shared}, append(arguments, plan.more...)...)
	})
}
