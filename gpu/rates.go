package gpu

import "membrane/internal/run/work"

const (
	residentSpan    = 512 // the most cells that brickwork_resident holds
	inversionCycles = 400 // that a thread needs for one of brickwork's inversions
)

// FP64Lanes is the number of FP64 instructions that a multiprocessor does in a
// cycle, over all threads: 32 on an A100, 64 on an H100 and 2 on an RTX 4090.
func (d Device) FP64Lanes() int {
	fp32Lanes := 128
	if d.Major == 7 || d.Major <= 8 && d.Minor == 0 {
		fp32Lanes = 64
	}
	return max(1, fp32Lanes/max(1, d.FP64Ratio))
}

// hertz is the clock rate, or a low guess if the driver gives none.
func (d Device) hertz() float64 { return 1e3 * float64(max(d.ClockKHz, 500_000)) }

// speed models a kernel, in site updates or in replicas × sites × time. A card's figures are fitted to `make roofline`.
type speed struct {
	core           float64 // in a second, on one core with AVX-512
	alone          float64 // in a cycle, by one unit of a Demand's Width
	multiprocessor float64 // in a cycle, by a full one
}

func (d Device) speed(kernel work.Kernel) speed {
	lanes := float64(d.FP64Lanes())
	stencil := func(core, fp64, cycles, tile float64) speed {
		return speed{core, 1 / max(cycles, tile*fp64/lanes), 0.9 * lanes / fp64}
	}
	switch kernel {
	case work.ThetaKernel:
		return stencil(1e9, 34, 900, 128)
	case work.FrontKernel:
		return stencil(3.5e9, 7, 400, 256)
	case work.SaddleKernel:
		return stencil(7e8, 36, 550, 128)
	case work.ExactKernel:
		if d.Major >= 8 && lanes >= 32 { // such cards have twice the shared memory
			return speed{1e10, 0.9, 3.2}
		}
		return speed{1e10, 0.9, 1.6}
	case work.BrickworkKernel:
		return speed{2e10, 0.25, 33}
	case work.PopulationKernel:
		return speed{1.2e10, 0.003, 3}
	default:
		return speed{core: 1}
	}
}

// Rate estimates a kernel's site updates, or replicas × sites × time, in a second.
// Width is what is in flight on this device, with 0 for enough to fill it: sites for
// a stencil, blocks for exact, blocks × cells for brickwork, replicas for a population.
func (d Device) Rate(kernel work.Kernel, width float64) float64 {
	s := d.speed(kernel)
	each := s.multiprocessor * float64(d.Multiprocessors)
	if width > 0 {
		each = 1 / (1/each + 1/(s.alone*width))
	}
	return each * d.hertz()
}

// Cores is Rate as a number of CPU cores with AVX-512, and so serves for work in any unit.
func (d Device) Cores(kernel work.Kernel, width float64) float64 {
	return d.Rate(kernel, width) / d.speed(kernel).core
}

// SerialCores is Cores for brickwork's inversions. One thread makes all of a block's,
// and a multiprocessor has the registers for residentSpan cells.
func (d Device) SerialCores(blocks, cells float64) float64 {
	const coreSeconds = 10e-9 // for an inversion
	return min(blocks, float64(d.Multiprocessors)*max(1, residentSpan/cells)) * coreSeconds * d.hertz() / inversionCycles
}
