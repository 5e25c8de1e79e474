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
// checkpoint of a long series quick. The bytes fill words from the low end.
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

// unpackTallies visits the tallies that are not 0, and reports whether the words hold
// exactly length of them.
func unpackTallies(words []int64, length int, visit func(index int, tally int64)) bool {
	packed := make([]byte, 0, 8*len(words))
	for _, word := range words {
		packed = binary.LittleEndian.AppendUint64(packed, uint64(word))
	}
	next := func() (uint64, bool) {
		value, size := binary.Uvarint(packed)
		packed = packed[max(size, 0):]
		return value, size > 0
	}
	for i := 0; i < length; i++ {
		value, ok := next()
		if value != 0 {
			visit(i, int64(value))
			continue
		}
		zeros, counted := next()
		if !ok || !counted || zeros >= uint64(length-i) {
			return false
		}
		i += int(zeros)
	}
	return len(packed) < 8 && bytes.Count(packed, []byte{unfinished}) == len(packed)
}

// viewAs reads the same memory as another type, as many whole values as it holds. Both
// must be made of 8-byte numbers alone. It gives names to the fields of flat arrays, and
// spares a copy of the blocks, which can take hundreds of megabytes.
func viewAs[To, From any](values []From) []To {
	length := len(values) * int(unsafe.Sizeof(*new(From))) / int(unsafe.Sizeof(*new(To)))
	if length == 0 {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(&values[0])), length)
}
