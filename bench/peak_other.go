//go:build !(amd64 || arm64) || purego

package bench

func widestPeak() peakTrial { return peakTrial{scalarChains, 1, peakChains} }
