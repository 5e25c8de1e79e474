package npy

import (
	"bytes"
	"slices"
	"testing"

	"codeberg.org/sbinet/npyio"
)

func TestDataIsAlignedAndReadsBack(t *testing.T) {
	for _, c := range []struct {
		length, columns int
		shape           []int
	}{{0, 0, []int{0}}, {1, 0, []int{1}}, {6, 1, []int{6, 1}}, {30_000, 3, []int{10_000, 3}}} {
		values := make([]float64, c.length)
		for i := range values {
			values[i] = 1 / float64(i+1)
		}
		var file bytes.Buffer
		if err := Write(&file, values, c.columns); err != nil {
			t.Fatal(err)
		}
		if start := file.Len() - 8*c.length; start%64 != 0 || file.Bytes()[start-1] != '\n' {
			t.Errorf("%v: the data starts at byte %d", c.shape, start)
		}
		reader, err := npyio.NewReader(&file)
		if err != nil {
			t.Fatal(err)
		}
		var got []float64
		if err := reader.Read(&got); err != nil || !slices.Equal(got, values) || !slices.Equal(reader.Header.Descr.Shape, c.shape) {
			t.Errorf("%v reads back as %d values of shape %v: %v", c.shape, len(got), reader.Header.Descr.Shape, err)
		}
	}
	if err := Write(new(bytes.Buffer), make([]float64, 5), 2); err == nil {
		t.Error("5 values filled rows of 2")
	}
}
