package checkpoint

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"maps"
	"testing"
)

// Each input is tried as a file, and as a record under a right checksum, which
// a fuzzer would never hit. What is accepted must survive writing and reading.
func FuzzDecode(f *testing.F) {
	file, _ := sample(f)
	f.Add(file)
	f.Add([]byte(`{"key":"a","done":true,"ints":{"n":1},"floats":{"x":1}}` + "\n1234567812345678"))
	f.Add([]byte(`{"floats":{"x":2305843009213693952,"y":-1}}` + "\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		framed := binary.LittleEndian.AppendUint32([]byte(magic), Version)
		for _, body := range [][]byte{[]byte(`{"records":1}`), data} {
			frame := append(binary.LittleEndian.AppendUint64(nil, uint64(len(body))), body...)
			framed = binary.LittleEndian.AppendUint32(append(framed, frame...), crc32.ChecksumIEEE(frame))
		}
		for _, input := range [][]byte{data, framed} {
			h, records, _ := decode(bytes.NewReader(input), int64(len(input)))
			if h == nil {
				continue
			}
			var again bytes.Buffer
			must(t, encode(&again, *h, records))
			_, same, err := decode(&again, int64(again.Len()))
			if err != nil || !maps.EqualFunc(records, same, Equal) {
				t.Fatalf("%v became %v, %v", records, same, err)
			}
		}
	})
}
