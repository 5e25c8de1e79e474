package work

// Share returns the shard's part of a list, in order and each once, however
// often the list repeats it. Run does this for members. Share is for a solver
// whose rows have several members each: it then runs them in Env.Whole.
func Share[R comparable](shard Shard, list []R, cost func(R) int64) []R {
	share, _ := shareOut(shard, list, func(r R) R { return r }, cost)
	return share
}

// shareOut also returns, for each entry of the list, its index in the share or −1.
func shareOut[M any, K comparable](shard Shard, list []M, key func(M) K, cost func(M) int64) (share []M, places []int) {
	var distinct []M
	var costs []int64
	seen, places := map[K]int{}, make([]int, len(list))
	for i, m := range list {
		k := key(m)
		if _, repeated := seen[k]; !repeated {
			seen[k] = len(distinct)
			distinct, costs = append(distinct, m), append(costs, cost(m))
		}
		places[i] = seen[k]
	}
	inShare := make([]int, len(distinct))
	for i, taken := range shard.Takes(costs) {
		if inShare[i] = -1; taken {
			inShare[i], share = len(share), append(share, distinct[i])
		}
	}
	for i, place := range places {
		places[i] = inShare[place]
	}
	return share, places
}
