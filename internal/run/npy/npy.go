// Package npy writes NumPy's .npy files, in version 1.0 of the format. The npyio
// library, which reads them for us, does not align the data as the format asks.
package npy

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
)

const (
	magic     = "\x93NUMPY\x01\x00"
	alignment = 64 // bytes
)

// Write writes a matrix that is stored row after row, or a vector if columns is 0.
func Write(w io.Writer, values []float64, columns int) error {
	shape := fmt.Sprintf("%d,", len(values))
	if columns > 0 && len(values) > 0 {
		if len(values)%columns != 0 {
			return fmt.Errorf("%d values do not fill rows of %d", len(values), columns)
		}
		shape = fmt.Sprintf("%d, %d", len(values)/columns, columns)
	}
	header := "{'descr': '<f8', 'fortran_order': False, 'shape': (" + shape + "), }"
	unpadded := len(magic) + 2 + len(header) + 1 // with the header's length and its line end
	header += strings.Repeat(" ", (alignment-unpadded%alignment)%alignment) + "\n"
	if _, err := w.Write(append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(header))), header...)); err != nil {
		return err
	}
	for chunk := range slices.Chunk(values, 1<<13) { // so that a large array is not copied whole
		if err := binary.Write(w, binary.LittleEndian, chunk); err != nil {
			return err
		}
	}
	return nil
}
