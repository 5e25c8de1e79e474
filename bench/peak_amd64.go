//go:build !purego

package bench

import "golang.org/x/sys/cpu"

func widestPeak() peakTrial {
	switch {
	case cpu.X86.HasAVX512F:
		return peakTrial{fmaChainsAVX512, 8, peakChains}
	case cpu.X86.HasAVX2 && cpu.X86.HasFMA:
		return peakTrial{fmaChainsAVX2, 4, peakChains}
	}
	return peakTrial{scalarChains, 1, peakChains}
}
