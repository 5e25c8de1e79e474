package kernels

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"membrane/internal/support/property"
)

// The answers are those of the reference xoshiro256plusplus.c, and of Random123's kat_vectors.
func TestGeneratorsGiveTheirKnownAnswers(t *testing.T) {
	s, c := stream{1, 2, 3, 4}, new(coins)
	c.set(2, s)
	for i, want := range []uint64{
		41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205,
		9973669472204895162, 14011001112246962877, 12406186145184390807, 15849039046786891736, 10450023813501588000,
	} {
		if alone, inLane := s.next(), c.next(2); alone != want || inLane != want {
			t.Errorf("xoshiro256++ output %d is %d, and %d in a lane; want %d", i, alone, inLane, want)
		}
	}
	const all = math.MaxUint64
	for _, pair := range [][2]stream{
		{philox(0, 0, 0, 0, 0, 0), {0x16554d9eca36314c, 0xdb20fe9d672d0fdc, 0xd7e772cee186176b, 0x7e68b68aec7ba23b}},
		{philox(all, all, all, all, all, all), {0x87b092c3013fe90b, 0x438c3c67be8d0224, 0x9cc7d7c69cd777b6, 0xa09caebf594f0ba0}},
		{
			philox(0x243f6a8885a308d3, 0x13198a2e03707344, 0xa4093822299f31d0, 0x082efa98ec4e6c89, 0x452821e638d01377, 0xbe5466cf34e90c6c),
			{0xa528f45403e61d95, 0x38c72dbd566e9788, 0xa5a1610e72fd18b5, 0x57bd43b5e52b7fe6},
		},
	} {
		if pair[0] != pair[1] {
			t.Errorf("Philox gives %x, want %x", pair[0], pair[1])
		}
	}
}

func TestPoissonTablesHoldTheLaw(t *testing.T) {
	for _, mean := range []int{1, 7, 15, 16, 240, 256, largestLaw} {
		smallest, bounds := poissonBounds(mean)
		if !slices.IsSorted(bounds) || bounds[0] > 4 && smallest > 0 || -bounds[len(bounds)-1] > 4 {
			t.Errorf("mean %d: the bounds do not rise from one far tail to the other", mean)
		}
		for i, bound := range bounds {
			want := distuv.Poisson{Lambda: float64(mean)}.CDF(float64(smallest + i))
			if got := math.Ldexp(float64(bound), -64); math.Abs(got-want) > 1e-11 {
				t.Fatalf("mean %d: Prob(N ≤ %d) = %g, want %g", mean, smallest+i, got, want)
			}
		}
	}
}

func TestPoissonDrawsHaveTheirMeanAndVariance(t *testing.T) {
	const sites, draws = 1000, 100_000
	clock, counts := philox(1, 2, 3, 4, 5, 6), make([]float64, draws)
	for _, want := range []float64{0.01, 0.75, 1, 17.5, 300.2, 9999.9} {
		for i := range counts {
			counts[i] = float64(sharedPoissonTable().draw(sites, uint64(math.Ldexp(want/sites, rateBits)), &clock))
		}
		mean, variance := stat.MeanVariance(counts, nil)
		if math.Abs(mean-want) > 4*math.Sqrt(want/draws) || math.Abs(variance-want) > 4*math.Sqrt((want+2*want*want)/draws) {
			t.Errorf("mean %g and variance %g, want %g", mean, variance, want)
		}
	}
}

// unpack gives a block's replicas, a byte a site.
func unpack(r *StringRule, block []uint64) [][]byte {
	replicas := make([][]byte, r.Replicas)
	for site := range r.Sites {
		x := r.column(block, site)
		for i := range replicas {
			word := [lanes]uint64{x.a, x.b, x.c, x.d}[i/(r.Replicas/lanes)]
			replicas[i] = append(replicas[i], byte(word>>(i%(r.Replicas/lanes))&1))
		}
	}
	return replicas
}

// drawBlock starts a block on some chain, with fair bits on some stretch.
func drawBlock(t *rapid.T, brickwork bool, tally StringTally) (*StringRule, []uint64) {
	c := StringChain{Brickwork: brickwork, Tally: tally, K: 0.4, Seed: rapid.Uint64().Draw(t, "seed")}
	c.Sites = rapid.OneOf(rapid.IntRange(2, 400), rapid.IntRange(126, 131), rapid.IntRange(255, 258)).Draw(t, "sites")
	c.FairFrom = rapid.IntRange(0, c.Sites).Draw(t, "from")
	c.FairTo = c.Sites - rapid.IntRange(0, c.Sites-c.FairFrom).Draw(t, "short")
	c.Depth = rapid.IntRange(0, c.Sites).Draw(t, "depth")
	r := NewStringRule(c)
	block := make([]uint64, r.Words)
	r.Start(block, 3)
	return r, block
}

func TestBrickworkStepIsItsLoopOverSites(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		r, block := drawBlock(t, true, TallyProfile)
		want, spare := unpack(r, block), slices.Clone(block)
		inversions := min(40, max(0, r.Sites-3))
		brickworkSteps(block, block[headerWords:], r.Sites, []uint64{uint64(inversions)})

		for lane, n := range want {
			for layer := range 2 {
				var tossed uint64
				for i := layer; i+1 < r.Sites; i += 2 {
					if i%StringCell == layer {
						tossed = (*coins)(spare[headerWords+i/StringCell*cellWords+cellCoinsAt:]).next(lane)
					}
					if tossed>>(i%StringCell/2)&1 == 1 {
						n[i], n[i+1] = n[i+1], n[i]
					}
				}
			}
			clock := stream(spare[clockAt:])
			for range inversions {
				i, _ := clock.below(r.Sites - 3)
				odd := n[i] ^ n[i+1] ^ n[i+2] ^ n[i+3]
				n[i], n[i+1], n[i+2], n[i+3] = n[i]^odd, n[i+1]^odd, n[i+2]^odd, n[i+3]^odd
			}
		}
		if got := unpack(r, block); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %v\nwant %v", got, want)
		}
	})
}

func lastOne(n []byte) int {
	last := len(n) - 1
	for last >= 0 && n[last] == 0 {
		last--
	}
	return last
}

func TestTalliesCountTheReplicas(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		r, block := drawBlock(t, rapid.Bool().Draw(t, "brickwork"), TallyProfile)
		r.Advance(block, r.Epoch)
		profile, clean := make([]int64, 8*r.Sites+4), make([]int64, 2*r.Sites+2)
		size := int64(0)
		for _, n := range unpack(r, block) {
			for i, bit := range n {
				size += int64(bit)
				profile[8*i] += int64(bit)
				profile[8*i+2] += int64(bit ^ n[min(i+1, r.Sites-1)])
			}
			first := slices.Index(append(n, 1), 1)
			if first < r.Sites {
				profile[8*first+4]++
				profile[8*lastOne(n)+6]++
			}
			for i := range first + 1 {
				clean[2*i]++
			}
		}
		for tally, want := range [][]int64{TallyProfile: profile, TallyClear: clean} {
			for i := 0; i < len(want); i += 2 {
				want[i+1] = want[i] * want[i]
			}
			if r.Tally = StringTally(tally); r.Tally == TallyProfile {
				copy(want[8*r.Sites:], []int64{size, size * size % (1 << SizeDigit), size * size >> SizeDigit})
			}
			got := make([]int64, r.SlotLength(1))
			if r.Look(block, 0, got); !slices.Equal(got, want) {
				t.Fatalf("tally %d is %v\nwant %v", tally, got, want)
			}
		}
	})
}

func TestFollowMovesTheWindowAndNotTheFront(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		r, block := drawBlock(t, rapid.Bool().Draw(t, "brickwork"), TallyFronts)
		before, got, want := unpack(r, block), make([]int64, 3), make([]int64, 3)
		r.Follow(block)
		r.Look(block, 0, got)
		for i, after := range unpack(r, block) {
			front := max(0, lastOne(before[i]))
			shift := max(0, front-r.Depth) / 2 * 2
			if !slices.Equal(after, append(before[i][shift:], make([]byte, shift)...)) {
				t.Fatalf("replica %d went from %v to %v, not down by %d", i, before[i], after, shift)
			}
			want[0], want[1] = want[0]+int64(front), want[1]+int64(front*front)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("the tally is %v, want %v", got, want)
		}
	})
}
