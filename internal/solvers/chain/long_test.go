//go:build long

package chain

import "testing"

func TestLongReferenceAtSmallK(t *testing.T) {
	checkReference(t, 0.1, 0, 2e-5)
	checkReference(t, 0.05, 0, 0.01)
}
