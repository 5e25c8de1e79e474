// Package ensemble measures the Markov process of Majorana strings: how a string
// spreads, the operator purity, and the butterfly velocity.
package ensemble

import (
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// Sampler is a way to follow the process.
type Sampler string

// The samplers.
const (
	Exact     Sampler = "exact"     // the continuous-time law
	Brickwork Sampler = "brickwork" // steps of ¼: another lattice model, with the same limit K → 0
	Master    Sampler = "master"    // the whole distribution of a short chain
)

// Label names the sampler in results.
func (s Sampler) Label() string {
	if s == Brickwork {
		return "brickwork-approximate"
	}
	return string(s)
}

const (
	// MinBlocks is the least number of independent blocks behind an error bar.
	MinBlocks = 32
	// DefaultReplicas is the usual size of an ensemble.
	DefaultReplicas = 1 << 16

	maxReplicas   = 1e12 // keeps every tally within 63 bits
	maxSites      = 1 << 21
	maxK          = 1000
	maxBrickworkK = 10
	masterSites   = 20 // master's chain when none is given
	maxCoreYears  = 1000
)

// Sampling is what the three jobs share.
type Sampling struct {
	Sampler  Sampler
	Replicas int64 // rounded up to whole blocks, and to at least MinBlocks
	Seed     uint64
}

func (s Sampling) check(ks []float64) error {
	for _, k := range ks {
		if !(k >= 0 && k <= maxK) {
			return work.BadInput("K = %g must lie between 0 and %d", k, maxK)
		}
	}
	switch {
	case len(ks) == 0:
		return work.BadInput("the list of K is empty")
	case s.Sampler != Exact && s.Sampler != Brickwork && s.Sampler != Master:
		return work.BadInput("the sampler %q is none of exact, brickwork and master", s.Sampler)
	case s.Sampler == Brickwork && slices.Max(ks) > maxBrickworkK:
		return work.BadInput("K = %g is above %d, the limit of brickwork, which is meant for small K: use {sampler=exact}", slices.Max(ks), maxBrickworkK)
	case s.Replicas < 1 || s.Replicas > maxReplicas:
		return work.BadInput("replicas = %d must lie between 1 and %g", s.Replicas, float64(maxReplicas))
	}
	return nil
}

func (s Sampling) checkTimes(times []float64) error {
	if len(times) == 0 {
		return work.BadInput("the list of times is empty")
	}
	for _, t := range times {
		if !(t >= 0) || math.IsInf(t, 0) {
			return work.BadInput("the time t = %g must be finite and not negative", t)
		}
		if s.Sampler == Brickwork && math.Mod(t, kernels.BrickworkStep) != 0 {
			return work.BadInput("t = %g is not a multiple of brickwork's step of %g: round it, or use {sampler=exact}", t, kernels.BrickworkStep)
		}
	}
	return nil
}

// checkSites allows 0, which asks for an automatic size.
func checkSites(sites int) error {
	if sites != 0 && (sites < 2 || sites > maxSites) {
		return work.BadInput("a chain has between 2 and %d sites, not %d", maxSites, sites)
	}
	return nil
}

// epochWork is roughly the time in seconds that a core needs for an epoch of one
// block. Work is counted in this unit throughout; it never enters a result.
func epochWork(rule *kernels.StringRule) float64 {
	perSite := 25e-9 * (1 + rule.K*rule.K)
	if rule.Brickwork {
		perSite = 0.2e-9 * (1 + inversionWork(rule))
	}
	return perSite * rule.Epoch * float64(rule.Sites)
}

// inversionWork is a core's time for brickwork's inversions, over that for its swaps.
func inversionWork(rule *kernels.StringRule) float64 { return float64(200 * rule.K * rule.K) }

// demand is that of a job with no blocks yet.
func (s Sampling) demand(smaller, faster string) work.Demand {
	if s.Sampler == Brickwork {
		return work.Demand{Rate: 1, Kernel: work.BrickworkKernel, Smaller: smaller, Faster: faster}
	}
	return work.Demand{Rate: 1, Kernel: work.ExactKernel, Smaller: smaller, Faster: faster}
}

// addBlocks counts the work of blocks that run side by side. A GPU also shares out
// the cells of brickwork, but not its inversions.
func addBlocks(d *work.Demand, rule *kernels.StringRule, blocks int64, workEach float64) {
	width := float64(blocks)
	if rule.Brickwork {
		width *= math.Ceil(float64(rule.Sites) / kernels.StringCell)
		d.Serial = max(d.Serial, 1-1/(1+inversionWork(rule)))
	}
	d.Work += float64(blocks) * workEach
	d.Cores, d.Width = max(d.Cores, float64(blocks)), max(d.Width, width)
}

func checkWork(d work.Demand) error {
	if years := d.Seconds(1) / (365 * 86400); !(years <= maxCoreYears) {
		return work.BadInput("this job would take about %.1g years on one core: %s", years, d.Faster)
	}
	return nil
}

func (s Sampling) warnOfBrickwork(env work.Env) {
	if s.Sampler == Brickwork {
		env.Notef("brickwork is approximate: it is a lattice model with a time step of ¼, which meets the exact process only as K → 0")
	}
}

func (s Sampling) chain(k float64) kernels.StringChain {
	return kernels.StringChain{Brickwork: s.Sampler == Brickwork, K: k, Seed: s.Seed}
}

func (s Sampling) blocks(rule *kernels.StringRule) int64 {
	return max(MinBlocks, (s.Replicas+int64(rule.Replicas)-1)/int64(rule.Replicas))
}

// diffusionBound is above the front's diffusion constant at any K.
func diffusionBound(k float64) float64 { return 4 + float64(60*k*k) }

// reach is a distance that a string's end passes by the time t with a chance of
// about exp(−rarity) at most. Branching diffusion gives the square root; at large
// K the inversions carry the front themselves; the last term covers early times.
func reach(k, t, rarity float64) int {
	drift := max(units.CriticalSpeed(k), 16*k*k) * t
	distance := math.Sqrt(float64(drift*drift)+float64(4*diffusionBound(k)*rarity*t)) + float64(rarity/4)
	return int(math.Ceil(min(distance, 2*maxSites)))
}

// padding is an empty stretch, in whole cells, that a string started beside it
// never feels the end of.
func padding(chain kernels.StringChain, t float64) int {
	return cellStart(reach(chain.K, t, 50) + kernels.NewStringRule(chain).Margin + kernels.StringCell - 1)
}

// cellStart is the first site of the cell that holds a site.
func cellStart(site int) int { return site &^ (kernels.StringCell - 1) }

func distinct(values []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}
