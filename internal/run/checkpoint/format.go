// Package checkpoint keeps a work.Ledger on disk. docs/checkpoints.md gives the layout.
package checkpoint

import (
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"io"
	"maps"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/support/format"
)

// Version is the format of checkpoints, and of the run folder around them.
const Version = format.Version

// A file is the magic, the version, a frame with the header and one frame a
// record. A frame is a length, that many bytes, and the CRC-32 of both. All
// numbers are little-endian.
const (
	magic      = "MEMBRANE"
	lengthSize = 8
	sumSize    = 4
)

type header struct {
	Job      json.RawMessage `json:"job"`
	Records  int             `json:"records"`  // in this file
	Total    int             `json:"total"`    // in all files, when this one was written
	Complete bool            `json:"complete"` // the job had nothing left to compute

	version uint32 // of the file that it was read from
}

// layout says how to read the arrays that follow it in a record's frame: first
// the integers, then the floats, each in the order of their names.
type layout struct {
	Key    string         `json:"key"`
	Done   bool           `json:"done"`
	Ints   map[string]int `json:"ints,omitempty"`
	Floats map[string]int `json:"floats,omitempty"`
}

func encode(w io.Writer, h header, records map[string]work.Record) error {
	h.Records = len(records)
	if _, err := w.Write(binary.LittleEndian.AppendUint32([]byte(magic), Version)); err != nil {
		return err
	}
	if err := writeFrame(w, h, work.Record{}); err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(records)) {
		r := records[key]
		if err := writeFrame(w, layout{key, r.Done, lengths(r.Ints), lengths(r.Floats)}, r); err != nil {
			return err
		}
	}
	return nil
}

// writeFrame writes a frame that holds one line of JSON and the record's arrays.
func writeFrame(w io.Writer, description any, r work.Record) error {
	line, err := json.Marshal(description)
	if err != nil {
		return err
	}
	line = append(line, '\n')
	sum := crc32.NewIEEE()
	summed := io.MultiWriter(w, sum)
	length := binary.LittleEndian.AppendUint64(nil, uint64(len(line)+arrayBytes(r)))
	if _, err := summed.Write(append(length, line...)); err != nil {
		return err
	}
	if err := writeArrays(summed, r.Ints); err != nil {
		return err
	}
	if err := writeArrays(summed, r.Floats); err != nil {
		return err
	}
	return binary.Write(w, binary.LittleEndian, sum.Sum32())
}

func writeArrays[T int64 | float64](w io.Writer, arrays map[string][]T) (err error) {
	const chunkLength = 1 << 15 // stays in the cache between encoding, summing and writing
	var buffer []byte
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		for chunk := range slices.Chunk(arrays[name], chunkLength) {
			if buffer, err = binary.Append(buffer[:0], binary.LittleEndian, chunk); err != nil {
				return err
			}
			if _, err = w.Write(buffer); err != nil {
				return err
			}
		}
	}
	return nil
}

func lengths[T any](arrays map[string][]T) map[string]int {
	byName := map[string]int{}
	for name, values := range arrays {
		byName[name] = len(values)
	}
	return byName
}

func arrayBytes(r work.Record) (size int) {
	for _, values := range r.Ints {
		size += 8 * len(values)
	}
	for _, values := range r.Floats {
		size += 8 * len(values)
	}
	return size
}
