package ensemble

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"membrane/internal/support/property"
)

func TestTalliesPackAsDocumented(t *testing.T) {
	// 5; 0 and two more zeros; 300 = 0x2c + 2·128.
	if got, want := viewAs[uint64](packTallies([]int64{5, 0, 0, 0, 300})), []uint64{0x80_80_80_02_ac_02_00_05}; !slices.Equal(got, want) {
		t.Errorf("packed as %#x, want %#x", got, want)
	}
}

func TestPackedTalliesFitTheirOwnLengthAlone(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		tallies := rapid.SliceOfN(rapid.OneOf(rapid.Just[int64](0), rapid.Int64()), 1, 300).Draw(t, "tallies")
		words, got := packTallies(tallies), make([]int64, len(tallies))
		keep := func(i int, tally int64) { got[i] = tally }
		if !unpackTallies(words, len(got), keep) || !slices.Equal(got, tallies) {
			t.Fatalf("unpacked as %v", got)
		}
		if unpackTallies(words, len(got)-1, keep) || unpackTallies(words, len(got)+1, keep) || unpackTallies(words[:len(words)-1], len(got), keep) {
			t.Fatal("the wrong number of tallies was accepted")
		}
	})
}
