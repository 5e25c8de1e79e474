package conformance

import (
	"cmp"
	"math/rand/v2"

	"membrane/kernels"
)

// wallTrial is a member, and the steps that it makes in each call.
type wallTrial struct {
	wall  kernels.Wall
	steps int
}

// wallOutcome is a member's Σ|θ̇| after each call, and its last state.
type wallOutcome struct {
	Rates []float64
	kernels.Folded
}

func thetaCases() []Case {
	sharp := kernels.Wall{K: 0.05, Dt: 0.1, Start: kernels.SharpWall(400)}
	moving, unstable := sharp, roughWall(70)
	moving.V, unstable.Dt = 0.6, 3
	var mixed, crowd []wallTrial
	for i, half := range []int{700, 1, 33, 2500, 2, 255, 256, 90, 1300} {
		mixed = append(mixed, wallTrial{roughWall(half), 37 * i % 101})
	}
	for i := range 150 {
		crowd = append(crowd, wallTrial{roughWall(1 + 7*i%60), i % 5})
	}
	return []Case{
		wallCase("tiny and odd sizes", roughWalls(25, 1, 2, 3, 7, 31, 62, 63)),
		wallCase("around a warp and a rate group", roughWalls(40, 63, 64, 65, 127, 128, 255, 256, 257)),
		wallCase("exactly one tile", roughWalls(70, 2047, 2047)),
		wallCase("one more than a tile", roughWalls(70, 2048)),
		wallCase("several tiles", roughWalls(135, 9001)),
		wallCase("sharp walls with subnormal tails", []wallTrial{{sharp, 250}, {moving, 250}}),
		wallCase("a blow-up beside a sound member", []wallTrial{{unstable, 40}, {roughWall(71), 40}}),
		wallCase("mixed sizes and steps", mixed),
		wallCase("many members", crowd),
	}
}

// roughWall has random fields, so that a wrong neighbour shows at any index.
func roughWall(half int) kernels.Wall {
	random := rand.New(rand.NewPCG(1, uint64(half)))
	wall := kernels.Wall{K: 0.1, V: float64(half%7-3) / 2, Dt: 0.1, Start: kernels.SharpWall(half)}
	for i := range half + 1 {
		wall.Start.Theta[i], wall.Start.Phi[i] = 1.5*random.Float64(), 1.5*random.Float64()
	}
	return wall
}

func roughWalls(steps int, halves ...int) []wallTrial {
	trials := make([]wallTrial, len(halves))
	for i, half := range halves {
		trials[i] = wallTrial{roughWall(half), steps}
	}
	return trials
}

// wallCase advances the members twice. Between the calls the first leaves the
// batch and comes back with its fields, as it would from a checkpoint.
func wallCase(name string, trials []wallTrial) Case {
	return Case{"theta", name, func(backend kernels.Backend) (any, error) {
		batch, err := backend.NewWallBatch()
		if err != nil {
			return nil, err
		}
		outcomes, err := runWalls(batch, trials)
		return outcomes, cmp.Or(err, batch.Close())
	}}
}

func runWalls(batch kernels.WallBatch, trials []wallTrial) (outcomes []wallOutcome, err error) {
	orders := make([]kernels.WallOrder, len(trials))
	for i, trial := range trials {
		orders[i] = kernels.WallOrder{Steps: trial.steps, Measure: i%4 != 3}
		if orders[i].ID, err = batch.Add(trial.wall); err != nil {
			return nil, err
		}
	}
	first, second := make([]float64, len(orders)), make([]float64, len(orders))
	if err := batch.Advance(orders, first); err != nil {
		return nil, err
	}
	if orders[0].ID, err = rejoin(batch, orders[0].ID, trials[0].wall); err != nil {
		return nil, err
	}
	if err := batch.Advance(orders, second); err != nil {
		return nil, err
	}
	for i, order := range orders {
		fields, err := batch.Fields(order.ID)
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, wallOutcome{[]float64{first[i], second[i]}, fields})
	}
	return outcomes, nil
}

func rejoin(batch kernels.WallBatch, id int, wall kernels.Wall) (_ int, err error) {
	if wall.Start, err = batch.Fields(id); err != nil {
		return 0, err
	}
	if err := batch.Remove(id); err != nil {
		return 0, err
	}
	return batch.Add(wall)
}
