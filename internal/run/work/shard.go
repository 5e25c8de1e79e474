package work

import (
	"cmp"
	"slices"
)

// Shard is share Index, counted from 0, of Count. The zero value is the whole job.
type Shard struct{ Index, Count int }

// Takes reports which units belong to this shard. The dearest unit goes first,
// each to the shard with the least so far. Every machine must reach the same
// answer, so costs are integers made by arithmetic that rounds alike everywhere.
func (s Shard) Takes(costs []int64) []bool {
	order := make([]int, len(costs))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(costs[b], costs[a]) })

	loads := make([]float64, max(1, min(s.Count, len(costs))))
	taken := make([]bool, len(costs))
	for _, unit := range order {
		lightest := slices.Index(loads, slices.Min(loads))
		loads[lightest] += float64(max(1, costs[unit]))
		taken[unit] = lightest == s.Index
	}
	return taken
}
