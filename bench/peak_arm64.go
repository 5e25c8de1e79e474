//go:build !purego

package bench

func widestPeak() peakTrial { return peakTrial{fmaChainsNEON, 2, 2 * peakChains} }
