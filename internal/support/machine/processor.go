package machine

import (
	"cmp"
	"runtime"

	"github.com/klauspost/cpuid/v2"
)

// Processor is the processor's model, or failing that its architecture.
func Processor() string { return cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH) }

// CoreSpeed is roughly how fast a core runs the kernels, beside one with AVX-512.
func CoreSpeed() float64 {
	switch {
	case cpuid.CPU.Supports(cpuid.AVX512F):
		return 1
	case cpuid.CPU.Supports(cpuid.AVX2):
		return 0.6
	}
	return 0.3
}
