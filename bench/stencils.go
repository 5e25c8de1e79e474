package bench

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"membrane/internal/solvers/units"
	"membrane/kernels"
)

const (
	stencilSteps = 64 // in a unit
	stencilDt    = 0.1
)

// thetaWorkload moves static walls at v_c/2, in a box of half-width 12 l.
func thetaWorkload(k float64, batch int) workload {
	half, v := int(math.Round(12/k)), units.CriticalSpeed(k)/2
	sites := 2*half + 1
	start := func(backend kernels.Backend) (trial, error) {
		wall := kernels.Wall{K: k, V: v, Dt: stencilDt, Start: kernels.SharpWall(half)}
		for i := 1; i <= half; i++ {
			wall.Start.Theta[i] = math.Atan(math.Exp(2 * k * float64(i-half)))
		}
		wall.Start.Phi = wall.Start.Theta
		walls, err := backend.NewWallBatch()
		if err != nil {
			return nil, err
		}
		orders, rates := make([]kernels.WallOrder, batch), make([]float64, batch)
		for i := range orders {
			if orders[i].ID, err = walls.Add(wall); err != nil {
				return nil, errors.Join(err, walls.Close())
			}
		}
		run := func(units int) error {
			for i := range orders {
				orders[i].Steps, orders[i].Measure = units*stencilSteps, true
			}
			return walls.Advance(orders, rates)
		}
		return hooks{run, func() (answer, error) {
			f, err := walls.Fields(orders[batch-1].ID)
			sum := floats.Sum(f.Theta)
			return answer{digest(f.Theta, f.Phi, rates), sum, 1e-11 * sum}, err
		}, walls.Close}, nil
	}
	return workload{
		kernel: "theta", sites: sites, batch: batch, unit: siteUpdates, work: float64(sites * batch * stencilSteps), start: start,
		peerKind: "theta", peerArgs: []any{k, v, stencilDt, half}, peerLength: stencilSteps,
	}
}

func frontWorkload(sites, batch int) workload {
	start := func(backend kernels.Backend) (trial, error) {
		fronts := make([]kernels.Front, batch)
		for i := range fronts {
			fronts[i] = kernels.Front{K: 0.001, Dt: stencilDt, Rho: smoothStep(sites)}
		}
		run := func(units int) error {
			for i := range fronts {
				fronts[i].Steps = units * stencilSteps
			}
			return backend.AdvanceFronts(fronts)
		}
		return hooks{run, func() (answer, error) {
			rho := fronts[batch-1].Rho
			return answer{digest: digest(rho), value: floats.Sum(rho)}, nil
		}, func() error { return nil }}, nil
	}
	return workload{kernel: "front", sites: sites, batch: batch, unit: siteUpdates, work: float64(sites * batch * stencilSteps), start: start}
}

// saddleWorkload's unit is a sweep of two intervals, and the mixing after it.
func saddleWorkload(sites, batch int) workload {
	const steps = 2 * stencilSteps
	start := func(backend kernels.Backend) (trial, error) {
		saddles, err := backend.NewSaddleBatch()
		if err != nil {
			return nil, err
		}
		orders, residuals := make([]kernels.SweepOrder, batch), make([]float64, batch)
		for i := range orders {
			orders[i].To = steps
			if orders[i].ID, err = saddles.Add(smoothSaddle(sites)); err != nil {
				return nil, errors.Join(err, saddles.Close())
			}
		}
		run := func(units int) (err error) {
			for ; units > 0 && err == nil; units-- {
				err = saddles.Advance(orders, residuals)
			}
			return err
		}
		return hooks{run, func() (answer, error) {
			h, err := saddles.History(orders[batch-1].ID)
			return answer{digest: digest(h.Guess, h.Swept, residuals), value: residuals[0]}, err
		}, saddles.Close}, nil
	}
	return workload{kernel: "saddle", sites: sites, batch: batch, unit: siteUpdates, work: float64(sites * batch * steps), start: start}
}

func smoothSaddle(sites int) kernels.Saddle {
	interval, size := kernels.Interval{Steps: stencilSteps, Dt: stencilDt}, 3*sites
	h := kernels.History{Guess: make([]float32, size), Plain: make([]float32, size), Swept: make([]float32, size), Row: smoothStep(sites)}
	for i, u := range h.Row {
		h.Swept[i] = float32(u)
	}
	return kernels.Saddle{K: 0.01, Intervals: []kernels.Interval{interval, interval}, Start: h}
}
