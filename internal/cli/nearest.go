package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xrash/smetrics"
)

// suggestion ends a message about an unknown word with the nearest candidate, in
// the given format. It is empty if none is near.
func suggestion(format, word string, candidates []string) string {
	if near := nearest(word, candidates); near != "" {
		return "; the nearest is " + fmt.Sprintf(format, near)
	}
	return ""
}

// nearest is the candidate that the word is likely a slip for, or "" if none is
// near: a wrong suggestion is worse than none.
func nearest(word string, candidates []string) (best string) {
	word = strings.ReplaceAll(strings.ToLower(word[:min(len(word), 64)]), "_", "-")
	least := 0
	for _, candidate := range candidates {
		// Letters added or dropped. A wrong letter, or a swap of two, counts as 2.
		edits := smetrics.WagnerFischer(word, candidate, 1, 1, 2)
		if abbreviates(word, candidate) || abbreviates(candidate, word) {
			edits = min(edits, 1)
		}
		if 4*edits <= len(word)+len(candidate) && (best == "" || edits < least) {
			best, least = candidate, edits
		}
	}
	return best
}

// abbreviates reports whether short begins long, as tol does tolerance, or is one
// of its words, as steps is of max-steps.
func abbreviates(short, long string) bool {
	return len(short) >= 3 && (strings.HasPrefix(long, short) || slices.Contains(strings.Split(long, "-"), short))
}
