//go:build !amd64 || purego

package cpu

func widestVectors(Options) vectorSet { return portable() }
