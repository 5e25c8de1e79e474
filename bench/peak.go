package bench

import "math"

const (
	// peakChains independent chains of FMAs hide the latency of two pipes.
	peakChains = 12
	peakRounds = 10_000
	// thetaFlops is the θ update's arithmetic for one site. A pair of sites takes 27
	// FMAs, which count twice, 11 products, 14 additions and a division.
	thetaFlops = 40
)

// peakTrial does nothing but FMAs, on one core, with the widest vectors that the
// backend has for this processor.
type peakTrial struct {
	loop          func(x *float64, rounds int)
	lanes, chains int
}

func (p peakTrial) run(units int) error {
	x := 0.5
	p.loop(&x, units*peakRounds)
	return nil
}

func (peakTrial) answer() (answer, error) { return answer{}, nil }
func (peakTrial) close() error            { return nil }

// flops is the work in one unit.
func (p peakTrial) flops() float64 { return float64(2 * p.lanes * p.chains * peakRounds) }

func scalarChains(x *float64, rounds int) {
	h := *x
	a, b, c, d, e, f, g, i, j, k, l, m := h, h+1, h+2, h+3, h+4, h+5, h+6, h+7, h+8, h+9, h+10, h+11
	for range rounds {
		a, b, c, d = math.FMA(h, h, a), math.FMA(h, h, b), math.FMA(h, h, c), math.FMA(h, h, d)
		e, f, g, i = math.FMA(h, h, e), math.FMA(h, h, f), math.FMA(h, h, g), math.FMA(h, h, i)
		j, k, l, m = math.FMA(h, h, j), math.FMA(h, h, k), math.FMA(h, h, l), math.FMA(h, h, m)
	}
	*x = a + b + c + d + e + f + g + i + j + k + l + m
}
