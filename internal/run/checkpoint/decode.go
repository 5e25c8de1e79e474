package checkpoint

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/support/format"
	"membrane/internal/support/machine"
)

// ErrNewer matches the refusal of a format that this program does not know.
var ErrNewer = format.ErrNewer

// damage is a fault in a file's bytes, as opposed to a failure to read them.
type damage string

func (d damage) Error() string { return string(d) }

const (
	truncated damage = "is cut short"
	altered   damage = "fails its checksum"
	malformed damage = "is malformed"
)

// frames reads a file of known size, so that no length in it can ask for more
// memory than the file has bytes.
type frames struct {
	r    io.Reader
	left int64
}

func (f *frames) take(n uint64) ([]byte, error) {
	if n > uint64(f.left) {
		return nil, truncated
	}
	f.left -= int64(n)
	machine.MakeRoom(int(n))
	data := make([]byte, n)
	_, err := io.ReadFull(f.r, data)
	return data, err
}

// next decodes a frame's line of JSON into description and returns the rest.
func (f *frames) next(description any) (arrays []byte, err error) {
	length, err := f.take(lengthSize)
	if err != nil {
		return nil, err
	}
	body, err := f.take(binary.LittleEndian.Uint64(length))
	if err != nil {
		return nil, err
	}
	sum, err := f.take(sumSize)
	if err != nil {
		return nil, err
	}
	if crc32.Update(crc32.ChecksumIEEE(length), crc32.IEEETable, body) != binary.LittleEndian.Uint32(sum) {
		return nil, altered
	}
	line, arrays, _ := bytes.Cut(body, []byte("\n"))
	if json.Unmarshal(line, description) != nil {
		return nil, malformed
	}
	return arrays, nil
}

// decode reads a file. With an error of type damage it still returns every
// record that is sound, and the header unless that was hit.
func decode(r io.Reader, size int64) (*header, map[string]work.Record, error) {
	f := &frames{r, size}
	h, err := f.header()
	if err != nil {
		return nil, nil, err
	}
	records, prefix := map[string]work.Record{}, h.keyPrefix()
	var firstDamage error
	for i := range h.Records {
		key, record, err := f.record()
		if err == nil {
			records[prefix+key] = record
			continue
		}
		if !errors.As(err, new(damage)) {
			return nil, nil, err
		}
		firstDamage = cmp.Or(firstDamage, fmt.Errorf("record %d of %d %w", i+1, h.Records, err))
		if err == truncated {
			break
		}
	}
	if firstDamage == nil && f.left > 0 {
		firstDamage = damage("it has bytes after its last record")
	}
	return h, records, firstDamage
}

func (f *frames) header() (*header, error) {
	start, err := f.take(uint64(len(magic)) + 4)
	if err != nil {
		return nil, fmt.Errorf("its header %w", err)
	}
	version := binary.LittleEndian.Uint32(start[len(magic):])
	switch {
	case string(start[:len(magic)]) != magic || version == 0:
		return nil, damage("it does not start as a checkpoint does")
	case version > Version:
		return nil, fmt.Errorf("it has format version %d, and this program reads up to %d: %w (or, if the file is damaged, delete it)", version, Version, ErrNewer)
	}
	h := &header{version: version}
	if _, err := f.next(h); err != nil {
		return nil, fmt.Errorf("its header %w", err)
	}
	return h, nil
}

func (f *frames) record() (key string, r work.Record, err error) {
	var l layout
	data, err := f.next(&l)
	if err != nil {
		return "", r, err
	}
	r.Done = l.Done
	if r.Ints, data, err = readArrays[int64](data, l.Ints); err != nil {
		return "", r, err
	}
	if r.Floats, data, err = readArrays[float64](data, l.Floats); err != nil || len(data) > 0 {
		return "", r, malformed
	}
	return l.Key, r, nil
}

func readArrays[T int64 | float64](data []byte, lengths map[string]int) (arrays map[string][]T, rest []byte, err error) {
	arrays = map[string][]T{}
	for _, name := range slices.Sorted(maps.Keys(lengths)) {
		n := lengths[name]
		if n < 0 || n > len(data)/8 {
			return nil, nil, malformed
		}
		arrays[name] = make([]T, n)
		if _, err := binary.Decode(data, binary.LittleEndian, arrays[name]); err != nil {
			return nil, nil, malformed
		}
		data = data[8*n:]
	}
	return arrays, data, nil
}
