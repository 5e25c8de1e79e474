//go:build cuda

package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	"membrane/gpu"
	"membrane/internal/run/work"
)

// The occupancies are those of NVIDIA's programming guide: by registers, by shared memory, and by the limit on blocks.
func TestResidentBlocks(t *testing.T) {
	for _, c := range []struct{ warps, registers, shared, want float64 }{{16, 64, 0, 2}, {16, 65, 0, 1}, {2, 32, 40 << 10, 4}, {1, 32, 0, 32}} {
		l := launch{counts: map[string]float64{"warps": c.warps, "shared": c.shared}}
		if got := cards()[0].residentBlocks(l, c.registers); got != c.want {
			t.Errorf("%+v: %g blocks", c, got)
		}
	}
}

// mostRegisters is what the samplers' launch bounds allow.
const mostRegisters = `exact_team sm_80 128
exact_team sm_89 128
exact_team sm_90 128
brickwork_resident sm_80 128
brickwork_resident sm_89 128
brickwork_resident sm_90 128`

func TestSamplersKeepTheirEstimatedSpeedOnAnA100(t *testing.T) {
	if devices, err := gpu.List(); err != nil || !devices[0].Emulated() {
		t.Skip("this test needs the emulator")
	}
	used, err := parseRegisters(mostRegisters)
	if err != nil {
		t.Fatal(err)
	}
	devices := []gpu.Device{
		{Major: 8, Multiprocessors: 108, FP64Ratio: 2, ClockKHz: 1410e3},
		{Major: 9, Multiprocessors: 132, FP64Ratio: 2, ClockKHz: 1980e3},
		{Major: 8, Minor: 9, Multiprocessors: 128, FP64Ratio: 64, ClockKHz: 2520e3},
	}
	for kernel, want := range map[work.Kernel]struct{ rate, sectors float64 }{
		work.ExactKernel: {5e11, 0.012}, work.BrickworkKernel: {4e12, 0.016},
	} {
		all := jobs()
		estimates, err := all[slices.IndexFunc(all, func(j job) bool { return j.name == string(kernel)+", 1024 sites" })].estimates(used)
		if err != nil {
			t.Fatal(err)
		}
		e := estimates[0]
		if e.rate < want.rate || e.counts["sectors"] > want.sectors {
			t.Errorf("%s: %.3g a second with %.2g sectors each, want %+v", kernel, e.rate, e.counts["sectors"], want)
		}
		for i, e := range estimates {
			if quick := devices[i].Rate(kernel, 0); math.Abs(math.Log(quick/e.rate)) > math.Log(1.5) {
				t.Errorf("%s, %s: Device.Rate gives %.2g, and the roofline %.2g", kernel, cards()[i].name, quick, e.rate)
			}
		}
	}
}

func TestAKernelWithoutRegistersIsNamed(t *testing.T) {
	if devices, err := gpu.List(); err != nil || !devices[0].Emulated() {
		t.Skip("this test needs the emulator")
	}
	if err := run(mostRegisters, "front, 4000", new(strings.Builder)); err == nil || !strings.Contains(err.Error(), "front_advance") {
		t.Errorf("the error is %v", err)
	}
}
