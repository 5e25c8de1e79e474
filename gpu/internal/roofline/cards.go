//go:build cuda

package main

import (
	"fmt"
	"math"
	"strings"
)

// card holds figures from NVIDIA's data sheets. Those in the first group are for one multiprocessor.
type card struct {
	name, architecture string

	fp64Lanes, warps, blocks, sharedBytes float64

	multiprocessors, hertz        float64
	memory, bandwidth, cacheBytes float64
}

func cards() []card {
	return []card{
		{"A100", "sm_80", 32, 64, 32, 164 << 10, 108, 1.41e9, 40 << 30, 1555e9, 40 << 20},
		{"H100", "sm_90", 64, 64, 32, 228 << 10, 132, 1.98e9, 80 << 30, 3350e9, 50 << 20},
		{"RTX 4090", "sm_89", 2, 48, 24, 100 << 10, 128, 2.52e9, 24 << 30, 1008e9, 72 << 20},
	}
}

const (
	schedulers, integerLanes, registerFile = 4, 64, 1 << 16 // of a multiprocessor on all three
	warpSize, sectorBytes                  = 32, 32
	launchSeconds                          = 5e-6
)

// launch is one line of the emulator's counts.
type launch struct {
	kernel string
	counts map[string]float64
}

func parseLaunches(log string) (launches []launch, err error) {
	for line := range strings.Lines(log) {
		words := strings.Fields(line)
		if len(words) < 3 || words[1] != "count" {
			return nil, fmt.Errorf("the emulator says: %s", line)
		}
		l := launch{words[2], map[string]float64{}}
		for i := 3; i+1 < len(words); i += 2 {
			var value float64
			if _, err := fmt.Sscan(words[i+1], &value); err != nil {
				return nil, err
			}
			l.counts[words[i]] = value
		}
		launches = append(launches, l)
	}
	return launches, nil
}

// registers has what ptxas gives a thread, by kernel and architecture.
type registers map[[2]string]float64

// parseRegisters reads the output of make/assemble-ptx.sh.
func parseRegisters(report string) (registers, error) {
	all := registers{}
	for line := range strings.Lines(report) {
		var key [2]string
		var count float64
		if _, err := fmt.Sscan(line, &key[0], &key[1], &count); err != nil {
			return nil, fmt.Errorf("in %q: %w", line, err)
		}
		all[key] = count
	}
	return all, nil
}

// residentBlocks is how many of a launch's blocks a multiprocessor holds. Registers come in
// eights, from each scheduler's quarter of the file, and the driver takes 1 KB of shared memory a block.
func (c card) residentBlocks(l launch, perThread float64) float64 {
	warps := min(c.warps, schedulers*math.Floor(registerFile/schedulers/(warpSize*8*math.Ceil(perThread/8))))
	return min(c.blocks, math.Floor(warps/l.counts["warps"]), math.Floor(c.sharedBytes/(l.counts["shared"]+1024)))
}

// bounds gives the least seconds that each resource allows a launch with `scale` times the
// blocks that were counted, and the warps that are then resident on a multiprocessor.
func (c card) bounds(l launch, scale, perThread float64) (seconds map[string]float64, warps float64) {
	n := l.counts
	blocks := math.Ceil(n["blocks"]*scale/c.multiprocessors - 1e-9) // of the busiest multiprocessor
	resident := min(blocks, c.residentBlocks(l, perThread))
	cycle := blocks / n["blocks"] / c.hertz

	// What is touched is read and written once, unless it all stays in the second cache.
	// If the resident blocks outgrow that, so many of the first cache's misses miss again.
	var bytes float64
	if footprint := sectorBytes * n["footprint"] * scale; footprint > c.cacheBytes {
		bytes = max(2*footprint, sectorBytes*n["misses"]*scale*(1-c.cacheBytes/(footprint*resident/blocks)))
	}
	return map[string]float64{
		"issue":   n["machine"] / schedulers * cycle,
		"integer": n["integer"] * warpSize / integerLanes * cycle,
		"FP64":    n["fp64"] * warpSize / c.fp64Lanes * cycle,
		"L1":      n["wavefronts"] * cycle,
		"L2":      n["misses"] * cycle,
		"memory":  bytes / c.bandwidth,
		"latency": max(n["longest"], n["cycles"]/n["blocks"]*math.Ceil(blocks/resident)) / c.hertz,
	}, resident * n["warps"]
}
