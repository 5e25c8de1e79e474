package conformance

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"membrane/kernels"
)

// saddleTrial is a member, and the most steps that it makes in a call.
type saddleTrial struct {
	sites     int
	intervals []int // the steps in each
	turn      int
	sharp     bool // z and w are sharp walls, not random
}

// saddleOutcome is a member's residual after each sweep, and its last state.
type saddleOutcome struct {
	Residuals []float64
	kernels.History
}

func saddleCases() []Case {
	short := []int{1, 3, 2}
	var crowd []saddleTrial
	for i := range 30 {
		crowd = append(crowd, saddleTrial{sites: 3 + 5*i, intervals: short, turn: 1 + i%7})
	}
	return []Case{
		saddleCase("tiny and odd sizes", 4, []saddleTrial{{3, short, 6, false}, {4, short, 4, false}, {33, []int{70, 1, 9}, 75, false}}),
		saddleCase("around a tile", 2, []saddleTrial{{512, short, 6, false}, {513, short, 5, false}, {1024, short, 6, false}, {1025, short, 6, false}}),
		saddleCase("several tiles and launches", 2, []saddleTrial{{1100, []int{30, 34, 66}, 129, false}, {40, short, 6, false}}),
		saddleCase("tails that reach the floor", 2, []saddleTrial{{200, []int{30, 30}, 60, true}}),
		saddleCase("many members", 3, crowd),
	}
}

func (t saddleTrial) saddle() kernels.Saddle {
	random := rand.New(rand.NewPCG(3, uint64(t.sites)))
	field := func(left float32) (values []float32) {
		for i := range (len(t.intervals) + 1) * t.sites {
			switch {
			case !t.sharp:
				values = append(values, random.Float32())
			case i%t.sites < t.sites/2:
				values = append(values, left)
			default:
				values = append(values, 1-left)
			}
		}
		return values
	}
	s := kernels.Saddle{K: 0.1 * float64(t.sites%3), FreeEnds: t.sites%4 < 2, Start: kernels.History{Guess: field(0), Plain: field(0), Swept: field(1)}}
	for _, u := range s.Start.Swept[:t.sites] {
		s.Start.Row = append(s.Start.Row, float64(u))
	}
	for i, steps := range t.intervals {
		s.Intervals = append(s.Intervals, kernels.Interval{Steps: steps, Dt: math.FMA(0.01, float64(i), 0.03)})
	}
	return s
}

func saddleCase(name string, calls int, trials []saddleTrial) Case {
	return Case{Kernel: "saddle", Name: name, Run: func(b kernels.Backend) (_ any, err error) {
		batch, err := b.NewSaddleBatch()
		if err != nil {
			return nil, err
		}
		defer func() { err = cmp.Or(err, batch.Close()) }()
		return sweepTrials(batch, calls, trials)
	}}
}

func sweepTrials(batch kernels.SaddleBatch, calls int, trials []saddleTrial) (outcomes []saddleOutcome, err error) {
	orders, lengths := make([]kernels.SweepOrder, len(trials)), make([]int, len(trials))
	for i, trial := range trials {
		s := trial.saddle()
		if orders[i].ID, err = batch.Add(s); err != nil {
			return nil, err
		}
		orders[i].Momentum, lengths[i] = 0.7, s.Schedule().Steps()
	}
	outcomes = make([]saddleOutcome, len(trials))
	for range calls {
		for i := range orders {
			orders[i].From = orders[i].To % lengths[i]
			orders[i].To = min(lengths[i], orders[i].From+trials[i].turn)
		}
		residuals := make([]float64, len(orders))
		if err := batch.Advance(orders, residuals); err != nil {
			return nil, err
		}
		for i, residual := range residuals {
			outcomes[i].Residuals = append(outcomes[i].Residuals, residual)
		}
	}
	for i, order := range orders {
		h, err := batch.History(order.ID)
		if err != nil {
			return nil, err
		}
		outcomes[i].History = kernels.History{Guess: slices.Clone(h.Guess), Plain: slices.Clone(h.Plain), Swept: slices.Clone(h.Swept), Row: slices.Clone(h.Row)}
	}
	return outcomes, nil
}
