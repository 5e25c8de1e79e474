//go:build cuda

package gpu

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/kernels"
)

func TestEnsemblesSpreadOverSmallDevices(t *testing.T) {
	emulate(t, map[string]any{"DEVICES": 3, "MEMORY": 200_000})
	run := func(engine kernels.StringEngine, sampler ensemble.Sampler) string {
		sampling := ensemble.Sampling{Sampler: sampler, Replicas: 400, Seed: 1}
		job := ensemble.SpreadJob{Sampling: sampling, K: []float64{0.2}, Sites: 150, Times: []float64{0.5, 2}}
		snapshots, err := ensemble.Spread(t.Context(), engine, job, work.Env{})
		must(t, err)
		return fmt.Sprint(snapshots)
	}
	b := open(t)
	for _, sampler := range []ensemble.Sampler{ensemble.Exact, ensemble.Brickwork} {
		if got, want := run(b, sampler), run(portable(t), sampler); got != want {
			t.Errorf("%s: got %s\nwant %s", sampler, got, want)
		}
	}
}

func shortenLaunches(t *testing.T, to time.Duration) {
	usual := launchTime
	launchTime = to
	t.Cleanup(func() { launchTime = usual })
}

// history runs new blocks through the legs, and returns their tallies and their state.
func history(t *testing.T, engine kernels.StringEngine, chain kernels.StringChain, count int, legs ...kernels.StringLeg) ([]int64, []uint64) {
	t.Helper()
	batch, err := engine.NewStringBatch(chain)
	must(t, err)
	defer func() { must(t, batch.Close()) }()
	sums := make([]int64, chain.Looks*kernels.NewStringRule(chain).SlotLength(count))
	must(t, batch.Start(5, 2, count))
	must(t, batch.Run(legs))
	must(t, batch.Drain(sums))
	blocks, err := batch.Save()
	must(t, err)
	return sums, blocks
}

func wantSameHistory(t *testing.T, b *backend, chain kernels.StringChain, count int, legs ...kernels.StringLeg) {
	t.Helper()
	chain.Looks = 1
	sums, blocks := history(t, b, chain, count, legs...)
	wantSums, wantBlocks := history(t, portable(t), chain, count, legs...)
	if same, sameSums := reflect.DeepEqual(blocks, wantBlocks), reflect.DeepEqual(sums, wantSums); !same || !sameSums {
		t.Errorf("%d blocks of %+v through %+v: same blocks %v, same tallies %v", count, chain, legs, same, sameSums)
	}
}

// Each case takes a path that only a large job would, with launches as short as they can be.
func TestCutLaunchesHaveTheSameBits(t *testing.T) {
	type chain = kernels.StringChain
	const cell = kernels.StringCell
	shortenLaunches(t, 1)
	b := open(t, 0)
	b.devices[0].Multiprocessors = 1
	for name, c := range map[string]struct {
		chain
		count, epochs int
	}{
		"packed":                          {chain{K: 0.4, Sites: 20, Ones: []int{3}}, 19, 3},
		"packed at its largest":           {chain{K: 0.03, Sites: packedSites, Ones: []int{3}}, 29, 1},
		"a window that outgrows its room": {chain{K: 1, Sites: 1500, FairFrom: 100, FairTo: 100 + stagedSites - 2*80}, 1, 40},
		"a window that just fits":         {chain{K: 0.02, Sites: stagedSites, FairTo: stagedSites}, 1, 1},
		"a long and empty chain":          {chain{K: 0.1, Sites: 140_000, Ones: []int{70_000, 70_001}}, 1, 1},
		"brickwork that outgrows spans":   {chain{Brickwork: true, K: 0.3, Sites: 3000, Ones: []int{1400, 1701}}, 7, 40},
		"brickwork, many to a team":       {chain{Brickwork: true, K: 0.2, Sites: 100, FairTo: 50}, 300, 2},
		"brickwork that outgrows a team":  {chain{Brickwork: true, K: 0.02, Sites: 520 * cell, FairFrom: 3*cell + 97, FairTo: 514*cell + 31}, 1, 3},
		"brickwork at the largest K":      {chain{Brickwork: true, K: 10, Sites: 340, Ones: []int{9}}, 1, 1},
	} {
		t.Run(name, func(t *testing.T) {
			wantSameHistory(t, b, c.chain, c.count, kernels.StringLeg{Epochs: c.epochs, Look: true})
		})
	}
}

func TestRandomEnsemblesHaveTheSameBits(t *testing.T) {
	b := open(t)
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 13))
		c := kernels.StringChain{
			Brickwork: seed%2 == 0, K: []float64{0, 0.02, 0.06, 0.15, 0.4, 1.2}[random.IntN(6)], Seed: seed,
			Sites: 2 + random.IntN(8<<random.IntN(7)), Tally: kernels.StringTally(seed % 3),
		}
		c.FairFrom = random.IntN(c.Sites)
		c.FairTo, c.Depth = c.FairFrom+random.IntN(c.Sites-c.FairFrom+1), random.IntN(c.Sites)
		for range random.IntN(3) {
			c.Ones = append(c.Ones, random.IntN(c.Sites))
		}
		legs := []kernels.StringLeg{{Epochs: random.IntN(3), Look: true}, {Epochs: 1}, {Look: true}}
		if epoch := kernels.NewStringRule(c).Epoch; c.Tally == kernels.TallyFronts {
			legs[0].Follow, legs[1].Follow = true, true
		} else if epoch > kernels.BrickworkStep {
			legs[2].Ahead = epoch / 2
		}
		// Few multiprocessors put many blocks in a warp.
		b.devices[0].Multiprocessors = 1 + random.IntN(3)
		count := 1 + random.IntN(max(1, 800/c.Sites))
		if c.Brickwork {
			count *= 1 + random.IntN(20)
		}
		wantSameHistory(t, b, c, count, legs...)
	}
}

// The emulator's cycles are those of teams that never overlap, as the plan's are.
func TestStringLaunchesKeepToTheirTime(t *testing.T) {
	shortenLaunches(t, 500*time.Microsecond)
	for _, c := range []kernels.StringChain{
		{K: 0.1, Sites: 4000}, {K: 0.1, Sites: 12}, {Brickwork: true, K: 10, Sites: 400}, {Brickwork: true, K: 0.1, Sites: 2000},
	} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			log := emulate(t, map[string]any{"COUNT": 1, "MULTIPROCESSORS": 1})
			b := open(t)
			c.FairTo = c.Sites
			epochs := map[int]int{12: 100, 2000: 40}[c.Sites]
			history(t, b, c, 1, kernels.StringLeg{Epochs: max(1, epochs)})
			launches := regexp.MustCompile(` cycles (\d+)`).FindAllStringSubmatch(log(), -1)
			for _, match := range launches {
				if cycles, _ := strconv.ParseFloat(match[1], 64); cycles > 2*b.devices[0].launchCycles() {
					t.Errorf("a launch of %g cycles, where %g are planned", cycles, b.devices[0].launchCycles())
				}
			}
			if len(launches) < 3 {
				t.Errorf("only %d launches", len(launches))
			}
		})
	}
}

func TestWavesGrowWithTheDevices(t *testing.T) {
	room := func(devices, memory, sites int) (room int) {
		t.Run(fmt.Sprint(devices, memory, sites), func(t *testing.T) {
			emulate(t, map[string]any{"DEVICES": devices, "MEMORY": memory, "MULTIPROCESSORS": 4})
			batch, err := open(t).NewStringBatch(kernels.StringChain{Sites: sites})
			must(t, err)
			room = batch.Room()
			must(t, batch.Close())
		})
		return room
	}
	one := room(1, 1<<30, 102_400)
	if four := room(4, 1<<30, 102_400); one != 16 || four != 4*one {
		t.Errorf("one device holds %d blocks, and four hold %d", one, four)
	}
	if small := room(1, 30<<20, 102_400); small != 2 {
		t.Errorf("a device with little memory holds %d blocks", small)
	}
}

func TestAFullDeviceRefusesStringsAndPopulations(t *testing.T) {
	emulate(t, map[string]any{"MEMORY": 200_000})
	b := open(t)
	batch, err := b.NewStringBatch(kernels.StringChain{Sites: 10_000})
	must(t, err)
	populations, err := b.NewPopulationBatch(kernels.PopulationChain{Sites: 10_000, Replicas: 256})
	if err == nil {
		err = populations.Load(make([]kernels.Population, 1))
		must(t, populations.Close())
	}
	for _, err := range []error{err, batch.Start(0, 1, 1)} {
		if !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), "out of memory") {
			t.Errorf("the error is %v", err)
		}
	}
	must(t, batch.Close())
}
