package checkpoint

import (
	"encoding/json"
	"fmt"
	"slices"
)

// keyPrefix is what goes before each key of an older file as it is read. In
// version 1 three commands took a single K, and left it out of their keys.
func (h *header) keyPrefix() string {
	var job struct {
		Command    string
		Parameters struct{ K float64 }
	}
	if h.version > 1 || json.Unmarshal(h.Job, &job) != nil || !slices.Contains([]string{"strings", "purity", "saddle"}, job.Command) {
		return ""
	}
	return fmt.Sprintf("k=%v ", job.Parameters.K)
}
