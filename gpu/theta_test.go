//go:build cuda

package gpu

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"membrane/kernels"
)

func randomWall(centre int) kernels.Wall {
	random := rand.New(rand.NewPCG(3, uint64(centre)))
	wall := kernels.Wall{K: 0.1, V: 1, Dt: 0.1, Start: kernels.SharpWall(centre)}
	for i := range centre + 1 {
		wall.Start.Theta[i], wall.Start.Phi[i] = 1.5*random.Float64(), 1.5*random.Float64()
	}
	return wall
}

// fill makes a batch of random walls, with an order of so many steps for each.
func fill(t *testing.T, engine kernels.ThetaEngine, steps int, centres ...int) (kernels.WallBatch, []kernels.WallOrder) {
	t.Helper()
	batch, err := engine.NewWallBatch()
	must(t, err)
	t.Cleanup(func() { must(t, batch.Close()) })
	orders := make([]kernels.WallOrder, len(centres))
	for i, centre := range centres {
		orders[i].Steps = steps
		orders[i].ID, err = batch.Add(randomWall(centre))
		must(t, err)
	}
	return batch, orders
}

// advanceWith is Advance on one device, with no choice of tiling.
func advanceWith(t *testing.T, plan tiling, batch kernels.WallBatch, orders []kernels.WallOrder) {
	t.Helper()
	b := batch.(*wallBatch)
	var tasks []wallTask
	for _, order := range orders {
		tasks = append(tasks, wallTask{wallMember: b.members[order.ID], steps: order.Steps})
	}
	must(t, b.shares[0].advanceTiled(tasks, plan))
}

func TestEveryTilingHasTheSameBits(t *testing.T) {
	b := open(t, 0)
	// Taking the device for a slow one cuts the tiles of a round into several launches.
	b.devices[0].FP64Ratio, b.devices[0].ClockKHz = 64, 0
	for _, tiles := range tilings() {
		width, stride := tiles.width(), tiles.width()-2*tiles.halo()
		centres, steps := []int{width + stride, width + stride - 1, width, width - 1, width - 2}, tiles.halo()+3
		reference, orders := fill(t, portable(t), steps, centres...)
		must(t, reference.Advance(orders, make([]float64, len(orders))))

		batch, ours := fill(t, b, steps, centres...)
		advanceWith(t, tiles, batch, ours)
		for i, centre := range centres {
			want, err := reference.Fields(orders[i].ID)
			must(t, err)
			got, err := batch.Fields(ours[i].ID)
			must(t, err)
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%d threads a block: the member of centre %d differs", tiles, centre)
			}
		}
	}
}

func rowsAlike(members int, centre int32) []thetaRow {
	rows := make([]thetaRow, members)
	for i := range rows {
		rows[i] = thetaRow{centre: centre, steps: 1e9}
	}
	return rows
}

func TestPlannedLaunchesAreShortOnAnyCard(t *testing.T) {
	for _, card := range cards() {
		for _, rows := range [][]thetaRow{rowsAlike(1, 10), rowsAlike(1e4, 10), rowsAlike(10, 600), rowsAlike(1, 5e8), rowsAlike(500, 1e6)} {
			d := &device{Device: card}
			plan := bestTiling(card, rows).rounds(d, rows)
			enough := errors.New("the first launch is the longest")
			plan.launch = func(_, tiles, _ int, _ bool) error {
				if seconds := float64(tiles*plan.fp64*plan.perRound) / card.fp64Rate(); seconds > launchTime.Seconds() {
					t.Errorf("%s, %d members of centre %d: a launch of %.2g s", card.Name, len(rows), rows[0].centre, seconds)
				}
				return enough
			}
			if err := plan.run(d); !errors.Is(err, enough) {
				t.Errorf("nothing was launched: %v", err)
			}
		}
	}
}

func TestOneLongMemberFillsACard(t *testing.T) {
	rows := rowsAlike(1, 90_000) // K = 1e-4
	for _, card := range cards() {
		plan := bestTiling(card, rows)
		ideal := float64(rows[0].steps) * float64(rows[0].centre) * fp64PerPair / card.fp64Rate()
		share := ideal / plan.seconds(card, rows)
		t.Logf("%s: %d tiles of %d, an estimated %.0f%% of the FP64 peak in useful work", card.Name, plan.tiles(90_000), plan.width(), 100*share)
		if share < 0.5 {
			t.Errorf("%s: the plan wastes most of the card", card.Name)
		}
	}
}

func TestMembersSpreadOverDevicesUntilAllAreFull(t *testing.T) {
	emulate(t, map[string]any{"DEVICES": 2, "MEMORY": 70_000}) // room for two members of 32 kB each
	batch, orders := fill(t, open(t), 1, 999, 999)
	if shares := batch.(*wallBatch).shares; shares[0].members != 1 || shares[1].members != 1 {
		t.Errorf("the devices have %d and %d members", shares[0].members, shares[1].members)
	}
	add := func() error {
		_, err := batch.Add(randomWall(999))
		return err
	}
	must(t, errors.Join(add(), add()))
	if err := add(); !errors.Is(err, kernels.ErrFull) {
		t.Fatalf("a fifth member: error %v, want ErrFull", err)
	}
	must(t, batch.Advance(orders, make([]float64, 2)))
	must(t, batch.Remove(orders[1].ID))
	must(t, add())
	if _, err := batch.Fields(orders[1].ID); err == nil || batch.Advance(orders, make([]float64, 2)) == nil {
		t.Error("a removed member can still be used")
	}
}
