package bench

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"membrane/internal/run/work"
	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/walls"
	"membrane/kernels"
)

// The paper's curve: 20 velocities from 0 to 0.95 v_c.
const (
	curveK      = 0.005
	curvePoints = 20
)

// method is a way to the curve g(v).
type method struct {
	name, hardware string
	tolerance      float64 // on g, against Newton's method
	repeats        int
	solve          func() ([]float64, error)
}

// timeToSolution times the whole curve at one K by each method. The θ update takes
// so long that it runs once, on the fastest CPU choice and on each GPU.
func (h *harness) timeToSolution(ctx context.Context, k float64) error {
	env := work.Env{Threads: h.Threads}
	var velocities []float64
	var speeds []continuum.Speed
	for i := range curvePoints {
		velocities = append(velocities, float64(i)/curvePoints)
		speeds = append(speeds, continuum.AtVelocity(velocities[i]))
	}
	relax := func(how walls.Method, engine kernels.ThetaEngine) func() ([]float64, error) {
		return func() (g []float64, _ error) {
			results, err := walls.Solve(ctx, engine, walls.Job{K: []float64{k}, V: velocities, Method: how}, env)
			for _, r := range results {
				g = append(g, r.G)
			}
			return g, err
		}
	}
	processor := h.contenders[0].hardware
	methods := []method{
		{"relax --method newton", processor, 0, h.Repeats, relax(walls.Newton, nil)},
		// The lattice shifts g by up to 0.06 K².
		{"tension (K → 0)", processor, 0.07 * k * k, h.Repeats, func() (g []float64, _ error) {
			results, err := continuum.Solve(ctx, continuum.Job{Speeds: speeds, Method: continuum.Collocation}, env)
			for _, r := range results {
				g = append(g, r.G)
			}
			return g, err
		}},
	}
	for _, c := range h.contenders[h.fastestCPU:] {
		methods = append(methods, method{"relax --method explicit, " + c.name, c.hardware, 1e-8, 1, relax(walls.Explicit, c.backend)})
	}

	var newton []float64
	for _, m := range methods {
		result := Measurement{Kernel: "solution", Batch: curvePoints, Contender: m.name, Hardware: m.hardware, Unit: "curves/s"}
		for range m.repeats {
			start := time.Now()
			g, err := m.solve()
			if err != nil {
				return err
			}
			result.Rates = append(result.Rates, 1/time.Since(start).Seconds())
			if newton == nil {
				newton = g
			}
			if !slices.EqualFunc(g, newton, func(a, b float64) bool { return math.Abs(a-b) <= m.tolerance }) {
				return fmt.Errorf("%s and Newton's method disagree on g, so it is not timed", m.name)
			}
		}
		h.results = append(h.results, result)
	}
	return nil
}
