// Package property runs rapid's property tests from a fixed seed, for tests.
// The flag -rapid.seed chooses another, and 0 a random one.
package property

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// This runs before the test binary parses its flags.
func init() {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}

// Check is rapid.Check.
func Check(t *testing.T, holds func(*rapid.T)) {
	t.Helper()
	rapid.Check(t, holds)
}
