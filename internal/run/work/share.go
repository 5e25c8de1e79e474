package work

// Share returns the shard's members of a list, in order and each once, however
// often the list repeats it.
func Share[M comparable](shard Shard, list []M, cost func(M) int64) []M {
	var distinct, share []M
	var costs []int64
	seen := map[M]bool{}
	for _, member := range list {
		if !seen[member] {
			seen[member] = true
			distinct, costs = append(distinct, member), append(costs, cost(member))
		}
	}
	for i, taken := range shard.Takes(costs) {
		if taken {
			share = append(share, distinct[i])
		}
	}
	return share
}
