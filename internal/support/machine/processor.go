package machine

import (
	"cmp"
	"runtime"

	"github.com/klauspost/cpuid/v2"
)

// Processor is the processor's model, or failing that its architecture.
func Processor() string { return cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH) }
