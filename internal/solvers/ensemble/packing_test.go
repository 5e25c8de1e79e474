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
		if !unpackTallies(words, got) || !slices.Equal(got, tallies) {
			t.Fatalf("unpacked as %v", got)
		}
		if unpackTallies(words, make([]int64, len(tallies)-1)) || unpackTallies(words, make([]int64, len(tallies)+1)) ||
			unpackTallies(words[:len(words)-1], make([]int64, len(tallies))) {
			t.Fatal("the wrong number of tallies was accepted")
		}
	})
}
