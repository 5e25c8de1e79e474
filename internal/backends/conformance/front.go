package conformance

import (
	"math/rand/v2"
	"slices"

	"membrane/kernels"
)

func frontCases() []Case {
	// This seed's tail reaches the floor after some 300 steps.
	seed := kernels.Front{K: 0.05, Dt: 0.025, Steps: 400, Rho: make([]float64, 760)}
	seed.Rho[0] = 1
	var crowd []kernels.Front
	for i := range 20 {
		crowd = append(crowd, roughFronts(i%4, 1+37*i)...)
	}
	return []Case{
		frontCase("tiny and odd sizes", roughFronts(70, 1, 2, 3, 9, 63)),
		frontCase("around a tile", roughFronts(9, 768, 769, 1664, 1665, 1792, 1793)),
		frontCase("several tiles and launches", slices.Concat(roughFronts(129, 3700), roughFronts(257, 800), roughFronts(0, 5))),
		frontCase("a tail that reaches the floor", []kernels.Front{seed}),
		frontCase("many members", crowd),
	}
}

// roughFronts have random fields, so that a wrong neighbour shows at any site.
func roughFronts(steps int, sizes ...int) (fronts []kernels.Front) {
	for _, sites := range sizes {
		random := rand.New(rand.NewPCG(2, uint64(sites)))
		f := kernels.Front{K: 0.01 * float64(1+sites%9), Dt: 0.12, Steps: steps}
		for range sites {
			f.Rho = append(f.Rho, random.Float64())
		}
		fronts = append(fronts, f)
	}
	return fronts
}

func frontCase(name string, starts []kernels.Front) Case {
	return Case{Kernel: "front", Name: name, Run: func(b kernels.Backend) (any, error) {
		fronts := slices.Clone(starts)
		for i := range fronts {
			fronts[i].Rho = slices.Clone(fronts[i].Rho)
		}
		return fronts, b.AdvanceFronts(fronts)
	}}
}
