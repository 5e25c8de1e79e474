package work

import (
	"fmt"
	"math"

	"membrane/internal/support/machine"
)

// ProcessBytes is the memory of a process whose job holds so many bytes. The
// collector needs some room to work in.
func ProcessBytes(held float64) float64 { return machine.ProgramBytes + 1.15*held }

// CheckMemory refuses, as bad input, a job that holds more bytes than this
// process has room for. The advice says how to need less.
func CheckMemory(held float64, advice string) error {
	bytes := ProcessBytes(held)
	limit, cause := machine.MemoryLimit()
	if bytes <= limit {
		return nil
	}
	needed := "about " + Bytes(bytes)
	if math.IsInf(bytes, 1) {
		needed = "over " + Bytes(math.MaxFloat64)
	}
	return BadInput("this job needs %s of memory and %s is available %s: %s", needed, Bytes(limit), cause, advice)
}

// Bytes writes a size for people, as "1.5 GB".
func Bytes(bytes float64) string {
	unit := "B"
	for _, larger := range []string{"kB", "MB", "GB", "TB", "PB"} {
		if bytes >= 999.5 {
			bytes, unit = bytes/1000, larger
		}
	}
	return fmt.Sprintf("%.3g %s", bytes, unit)
}
