package backends

import (
	"cmp"
	"fmt"
	"runtime"

	"membrane/gpu"
	"membrane/internal/run/work"
	"membrane/internal/support/machine"
)

const (
	// shortJob is the time, in seconds, that the CPU may take without a GPU being asked.
	shortJob = 4
	// cardStart allows, in seconds, for a card's context and the compiling of its kernels.
	cardStart = 1
	// roundTrip allows, in seconds, for the twenty driver calls that load a member, fetch it and free it.
	roundTrip = 3e-4
	// leastGain is how much faster the GPUs must seem, since their speed is only modelled.
	leastGain = 1.5
)

// slower returns why auto leaves the cards idle, or "" if they should take one of
// a job's shards, which the CPU would end in so many seconds.
func slower(cards []gpu.Device, demand work.Demand, shards int, cpuSeconds float64) string {
	if most := cmp.Or(demand.Cards, demand.Cores); most >= 1 { // a member stays on one card
		cards = cards[:int(min(most, float64(len(cards))))]
	}
	// The cards have equal shares and keep in step.
	count, slowest := float64(len(cards)), cards[0]
	split := float64(max(1, shards))
	parts := count * split
	cores := func(d gpu.Device) float64 {
		spread := d.Cores(demand.Kernel, demand.Width/parts)
		if demand.Serial == 0 {
			return spread
		}
		return 1 / ((1-demand.Serial)/spread + demand.Serial/d.SerialCores(demand.Cores/parts, demand.Width/demand.Cores))
	}
	for _, d := range cards {
		if cores(d) < cores(slowest) {
			slowest = d
		}
	}
	seconds := count*cardStart + roundTrip*demand.Trips/split + demand.Seconds(1)/(count*cores(slowest))
	if leastGain*seconds < cpuSeconds {
		return ""
	}
	return fmt.Sprintf("by estimate it needs %s, and %v with FP64 at 1/%d would need %s; {backend=cuda} overrides this",
		work.Duration(cpuSeconds), slowest, slowest.FP64Ratio, work.Duration(seconds))
}

// cpuSeconds estimates a job's time on this processor.
func cpuSeconds(demand work.Demand, threads int) float64 {
	return demand.Seconds(min(threads, runtime.NumCPU())) / machine.CoreSpeed()
}
