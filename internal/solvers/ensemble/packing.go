package ensemble

import (
	"bytes"
	"encoding/binary"
	"slices"
	"unsafe"
)

// unfinished pads the last word. No varint ends with it, so it never reads as a tally.
const unfinished = 0x80

// packTallies writes each tally as a varint, and after a 0 the number of zeros
// that follow it. Most are small, or 0 outside the light cone, so this keeps the
// checkpoint of a large survey quick. The bytes fill words from the low end.
func packTallies(tallies []int64) []int64 {
	var packed []byte
	for len(tallies) > 0 {
		packed = binary.AppendUvarint(packed, uint64(tallies[0]))
		run := 1
		if tallies[0] == 0 {
			for run < len(tallies) && tallies[run] == 0 {
				run++
			}
			packed = binary.AppendUvarint(packed, uint64(run-1))
		}
		tallies = tallies[run:]
	}
	packed = append(packed, bytes.Repeat([]byte{unfinished}, -len(packed)&7)...)
	words := make([]int64, 0, len(packed)/8)
	for word := range slices.Chunk(packed, 8) {
		words = append(words, int64(binary.LittleEndian.Uint64(word)))
	}
	return words
}

// unpackTallies undoes packTallies into tallies that are all 0, and reports
// whether the words fill them exactly.
func unpackTallies(words, tallies []int64) bool {
	packed := make([]byte, 0, 8*len(words))
	for _, word := range words {
		packed = binary.LittleEndian.AppendUint64(packed, uint64(word))
	}
	next := func() (uint64, bool) {
		value, size := binary.Uvarint(packed)
		packed = packed[max(size, 0):]
		return value, size > 0
	}
	for len(tallies) > 0 {
		value, ok := next()
		var zeros uint64
		if value == 0 && ok {
			zeros, ok = next()
		}
		if !ok || zeros >= uint64(len(tallies)) {
			return false
		}
		tallies[0], tallies = int64(value), tallies[1+zeros:]
	}
	return len(packed) < 8 && bytes.Count(packed, []byte{unfinished}) == len(packed)
}

// viewAs gives the same memory the other sign. A wave can take hundreds of
// megabytes, too many to copy after a signal.
func viewAs[To, From int64 | uint64](words []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(words))), len(words))
}
