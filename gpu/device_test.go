//go:build cuda

package gpu

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"membrane/kernels"
)

func TestLaunchChecksItsArguments(t *testing.T) {
	d := openWith(t, os.DirFS("testdata"))
	var data buffer[uint64]
	for _, arguments := range [][]any{{data}, {data, 1, 2}, {data, 1.0}, {data, 1 << 31}, {data, data}, {data, "1"}} {
		if err := d.launch(kernel{"broken", "sound"}, grid{2, 64, 0}, arguments...); err == nil || !strings.Contains(err.Error(), "argument") {
			t.Errorf("arguments %v: error %v", arguments, err)
		}
	}
}

func TestFullDeviceStaysUsable(t *testing.T) {
	emulate(t, map[string]any{"MEMORY": 1000})
	memory := open(t).devices[0].newArena()
	for _, n := range []int{126, 1 << 61} {
		if _, err := alloc[float64](memory, n); !errors.Is(err, kernels.ErrFull) {
			t.Errorf("%d elements: error %v, want ErrFull", n, err)
		}
	}
	b, err := allocCopy(memory, []float64{1, 2, 3})
	must(t, err)
	got := make([]float64, 2)
	must(t, b.slice(1, 3).download(got))
	if !slices.Equal(got, []float64{2, 3}) {
		t.Errorf("read back %v", got)
	}
	must(t, memory.free())
}

func TestClosedBackendRefusesWork(t *testing.T) {
	b := open(t)
	must(t, b.Close())
	if _, err := b.NewWallBatch(); !errors.Is(err, errClosed) {
		t.Errorf("error %v, want errClosed", err)
	}
}
