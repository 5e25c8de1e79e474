package ensemble

import (
	"context"
	"fmt"
	"strings"

	"membrane/internal/run/work"
	"membrane/kernels"
)

// lookCost is the work of a look, in epochs.
const lookCost = 4

// survey is an ensemble that is looked at at fixed times.
type survey struct {
	name   string // begins the keys of its records
	rule   *kernels.StringRule
	times  []float64 // rising
	blocks int64
}

func (s Sampling) survey(name string, chain kernels.StringChain, times []float64) survey {
	chain.Looks = len(times)
	rule := kernels.NewStringRule(chain)
	return survey{fmt.Sprintf("k=%v %s", chain.K, name), rule, times, s.blocks(rule)}
}

// length is a block's work in epochs.
func (s survey) length() float64 {
	return s.times[len(s.times)-1]/s.rule.Epoch + float64(lookCost*len(s.times))
}

func (s survey) work() float64 { return float64(s.blocks) * s.length() * epochWork(s.rule) }

func (s survey) check() error {
	if s.rule.Sites > maxSites {
		return work.BadInput("by t = %g the string needs more than the limit of %d sites: lower --t, or set --sites", s.times[len(s.times)-1], maxSites)
	}
	// The backend, the share, its record, the total and the results each hold the tallies.
	bytes := 8 * (6*float64(len(s.times))*float64(s.rule.SlotLength(0)) + 8*float64(s.rule.Words))
	if err := work.CheckMemory(bytes, "ask for fewer times or sites"); err != nil {
		return err
	}
	return checkWork(s.work(), "ask for fewer replicas or an earlier time")
}

// warnOfFewTicks tells of a time so short that few blocks have seen a given bond's clock tick.
func (s survey) warnOfFewTicks(env work.Env) {
	for _, t := range s.times {
		if t > 0 && !s.rule.Brickwork && 8*t*float64(s.blocks) < MinBlocks/2 {
			env.Notef("warning: by t = %g few blocks have seen any one clock tick, so the errors there are unreliable; use at least %.2g replicas",
				t, MinBlocks*float64(s.rule.Replicas)/(8*t))
			return
		}
	}
}

// sample tallies the blocks that belong to env's shard. With an error, the looks
// hold the blocks that have reached them.
func (s survey) sample(ctx context.Context, engine kernels.StringEngine, env work.Env) ([]look, error) {
	looks, length := make([]look, len(s.times)), s.rule.SlotLength(0)
	first, end, stride := s.shares(env)
	var failure error
	for index := first; index < end; index++ {
		part := &share{survey: s, first: index, stride: stride}
		if err := part.recall(env); err != nil {
			return nil, err
		}
		if failure == nil {
			failure = part.finish(ctx, engine, within(env, float64(index-first), 1, float64(end-first)))
		}
		for i := range looks {
			looks[i].add(look{blocks: part.counts[i], perBlock: s.rule.Replicas, sums: part.sums[i*length:][:length]})
		}
	}
	return looks, failure
}

// shares says which remainders of the block number, modulo stride, this run
// covers. A whole job that finds the records of shards carries on with all of them.
func (s survey) shares(env work.Env) (first, end, stride int64) {
	if env.Shard.Count > 1 {
		return int64(env.Shard.Index), int64(env.Shard.Index) + 1, int64(env.Shard.Count)
	}
	stride = 1
	if env.Ledger != nil {
		for _, key := range env.Ledger.Keys() {
			if rest, ours := strings.CutPrefix(key, s.name); ours {
				var index, count int64
				if _, err := fmt.Sscanf(rest, shareKey, &index, &count); err == nil {
					stride = max(stride, count)
				}
			}
		}
	}
	return 0, min(stride, s.blocks), stride
}
