//go:build !(amd64 || arm64) || purego

package cpu

func widestVectors(Options) vectorSet { return portable() }
