//go:build cuda

package gpu

import (
	"errors"
	"math/rand/v2"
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
