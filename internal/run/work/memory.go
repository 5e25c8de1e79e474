package work

import (
	"fmt"
	"math"

	"membrane/internal/support/machine"
)

// CheckMemory refuses, as bad input, a job that needs more bytes than this
// process may use. The advice says how to need less.
func CheckMemory(bytes float64, advice string) error {
	limit := machine.Memory()
	if bytes <= limit {
		return nil
	}
	needed := "about " + Bytes(bytes)
	if math.IsInf(bytes, 1) {
		needed = "over " + Bytes(math.MaxFloat64)
	}
	return BadInput("this job needs %s of memory and %s is available: %s", needed, Bytes(limit), advice)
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
