package ensemble

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"membrane/internal/run/work"
	"membrane/internal/support/machine"
	"membrane/kernels"
)

const (
	bondTicks       = 8        // the rate of the exact sampler's clock on a bond
	measurementCost = 4        // in epochs
	batchBytes      = 64 << 20 // the most that the CPU's backend holds in blocks, and in spare tallies
)

// flightBytes is the most that the blocks in flight may take, since a checkpoint copies them.
var flightBytes = sync.OnceValue(func() float64 { return machine.Memory() / 8 })

// series is an ensemble that is measured at fixed times.
type series struct {
	name   string // begins the keys of its records
	rule   *kernels.StringRule
	times  []float64 // rising
	blocks int64
	parts  []*subensemble // those of this run
}

func (s Sampling) series(name string, chain kernels.StringChain, times []float64) *series {
	chain.Looks = len(times)
	rule := kernels.NewStringRule(chain)
	return &series{name: fmt.Sprintf("k=%v %s", chain.K, name), rule: rule, times: times, blocks: s.blocks(rule)}
}

func (s *series) end() float64  { return s.times[len(s.times)-1] }
func (s *series) sumCount() int { return len(s.times) * s.rule.SlotLength(0) }

func (s *series) blockWork() float64 {
	return (s.end()/s.rule.Epoch + float64(measurementCost*len(s.times))) * epochWork(s.rule)
}

func (s Sampling) checkSeries(all []*series) error {
	for _, e := range all {
		if e.rule.Sites > maxSites {
			return work.BadInput("by t = %g the string needs more than the limit of %d sites: lower {t}, or set {sites}", e.end(), maxSites)
		}
	}
	return checkWork(s.seriesDemand(all))
}

// seriesDemand leaves out the results.
func (s Sampling) seriesDemand(all []*series) work.Demand {
	d := s.demand("ask for fewer times or sites", "ask for fewer replicas or an earlier time")
	var largest, inFlight float64
	for _, e := range all {
		threads, block, sums := float64(runtime.GOMAXPROCS(0)), 8*float64(e.rule.Words), 8*float64(e.sumCount())
		blocks := min(float64(e.blocks)*block, max(block, flightBytes()), max(threads*block, min(batchBytes, threads*max(4<<20, 64*block))))
		// Beside the backend's sums there are those drained from it, and those packed.
		largest = max(largest, blocks+min(blocks, threads*block)+max(sums, min(batchBytes, threads*sums))+2*sums)
		inFlight = max(inFlight, blocks)
		d.Bytes += sums / 2
		addBlocks(&d, e.rule, e.blocks, e.blockWork())
	}
	d.Bytes, d.Records = d.Bytes+largest, d.Bytes+inFlight
	return d
}

// sample runs the blocks of env's shard. With an error, the tallies hold the blocks
// that have reached them.
func (s Sampling) sample(ctx context.Context, engine kernels.StringEngine, env work.Env, demand work.Demand, all []*series) error {
	if i := slices.IndexFunc(all[0].times, func(t float64) bool { return t > 0 }); i >= 0 && s.Sampler == Exact {
		if t := all[0].times[i]; bondTicks*t*float64(all[0].blocks) < MinBlocks/2 {
			env.Notef("warning: by t = %g few blocks have seen any one clock tick, so small changes are unreliable and the errors wide; "+
				"{sampler=master} solves a short chain with no sampling", t)
		}
	}
	var members []*subensemble
	for _, e := range all {
		e.split(env)
		members = append(members, e.parts...)
	}
	return run(ctx, engine, env, demand, members)
}

// split gives shard I of N the blocks I modulo N. A whole job that finds the records
// of shards carries on with all of them.
func (s *series) split(env work.Env) {
	if env.Shard.Count > 1 {
		s.parts = []*subensemble{s.subensemble(int64(env.Shard.Index), int64(env.Shard.Count))}
		return
	}
	stride := int64(1)
	if env.Ledger != nil {
		for _, key := range env.Ledger.Keys() {
			if rest, ours := strings.CutPrefix(key, s.name); ours {
				var first, count int64
				if _, err := fmt.Sscanf(rest, subensembleKey, &first, &count); err == nil {
					stride = max(stride, count)
				}
			}
		}
	}
	for first := range min(stride, s.blocks) {
		s.parts = append(s.parts, s.subensemble(first, stride))
	}
}

// tallies gives those times that have blocks enough for an error bar.
func (s *series) tallies() (found []tally) {
	sums, length := make([]int64, s.sumCount()), s.rule.SlotLength(0)
	for _, part := range s.parts {
		part.addTo(sums)
	}
	for i, t := range s.times {
		var blocks int64
		for _, part := range s.parts {
			blocks += part.tallied[i]
		}
		if blocks > 1 {
			found = append(found, newTally(s.rule, t, blocks, sums[i*length:][:length]))
		}
	}
	return found
}
