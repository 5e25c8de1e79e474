package gpu

import (
	"testing"

	"membrane/internal/run/work"
)

// cards are as NVIDIA describes them.
func cards() []Device {
	return []Device{
		{Name: "A100", Major: 8, Multiprocessors: 108, FP64Ratio: 2, ClockKHz: 1410e3},
		{Name: "H100", Major: 9, Multiprocessors: 132, FP64Ratio: 2, ClockKHz: 1980e3},
		{Name: "RTX 4090", Major: 8, Minor: 9, Multiprocessors: 128, FP64Ratio: 64, ClockKHz: 2520e3},
		{Name: "GT 1030", Major: 6, Minor: 1, Multiprocessors: 3, FP64Ratio: 32, ClockKHz: 1468e3},
	}
}

func TestFP64LanesAreThoseOfTheDataSheets(t *testing.T) {
	for i, want := range []int{32, 64, 2, 4} {
		if card := cards()[i]; card.FP64Lanes() != want {
			t.Errorf("%s has %d lanes, want %d", card.Name, card.FP64Lanes(), want)
		}
	}
}

func TestACardBeatsEightCoresOnlyOnAWideJob(t *testing.T) {
	for _, card := range cards()[:3] {
		for _, kernel := range []work.Kernel{
			work.ThetaKernel, work.FrontKernel, work.SaddleKernel, work.ExactKernel, work.BrickworkKernel, work.PopulationKernel,
		} {
			if narrow, full := card.Cores(kernel, 4), card.Cores(kernel, 0); narrow > 2 || full < 8 {
				t.Errorf("%s, %s: worth %.2g cores when nearly empty, and %.2g when full", card.Name, kernel, narrow, full)
			}
		}
		if cores := card.Cores(work.NoKernel, 0); cores != 0 {
			t.Errorf("%s is worth %g cores without a kernel", card.Name, cores)
		}
	}
}
