//go:build cuda

package gpu

import (
	"cmp"
	"math"
	"slices"

	"membrane/kernels"
)

var (
	saddleSweep = kernel{"saddle", "saddle_sweep"}
	saddleMix   = kernel{"saddle", "saddle_mix"}
)

const (
	mixParts   = 8
	shownBytes = 32 // of shared memory, for each thread of saddle_sweep
)

// sparingSweep is a tiling for which the table always has room.
var sparingSweep = tiling{saddleStencil, 512, 64}

// sweepTile is Tile in saddle.cu.
type sweepTile struct {
	schedule, fields, rows uint64
	firstStep, endStep     int64
	momentum, residual     float64
	intervals, sites       int32
	start, from, to        int32
	endsSweep, freeEnds    int32
}

// saddleShare is the part of a batch that is on one device.
type saddleShare struct {
	device *device
	tiles  int // of its members, with sparingSweep
	cost   float64

	// The table grows as members are added, so that advancing needs no memory.
	memory *arena
	table  buffer[sweepTile]
}

// sweepTask is an order for a member.
type sweepTask struct {
	*saddleMember
	order    kernels.SweepOrder
	residual *float64
}

func (t sweepTask) steps() int      { return t.order.To - t.order.From }
func (t sweepTask) endsSweep() bool { return t.order.To == t.schedule.Steps() }

func (s *saddleShare) add(saddle kernels.Saddle) (*saddleMember, error) {
	tiles := s.tiles + sparingSweep.tiles(len(saddle.Start.Row))
	if spare := 2 * s.device.Multiprocessors; tiles+spare > s.table.len {
		memory := s.device.newArena()
		table, err := alloc[sweepTile](memory, 2*tiles+spare)
		if err != nil {
			return nil, err
		}
		s.memory, s.table, memory = memory, table, s.memory
		if err := memory.free(); err != nil {
			return nil, err
		}
	}
	m := &saddleMember{home: s, memory: s.device.newArena(), schedule: saddle.Schedule(), freeEnds: saddle.FreeEnds}
	if err := m.load(saddle.Start); err != nil {
		return nil, cmp.Or(err, m.memory.free())
	}
	s.tiles, s.cost = tiles, s.cost+m.cost()
	return m, nil
}

func (m *saddleMember) load(h kernels.History) (err error) {
	if m.fields, err = alloc[float32](m.memory, 3*len(h.Guess)); err != nil {
		return err
	}
	if m.rows, err = alloc[float64](m.memory, 2*len(h.Row)); err != nil {
		return err
	}
	if m.rules, err = allocCopy(m.memory, m.schedule); err != nil {
		return err
	}
	return m.transfer(h, buffer[float32].upload, buffer[float64].upload)
}

// cut lays tiles from the member's left end. They overlap by two halos.
func (t sweepTask) cut(plan tiling) []sweepTile {
	tiles := make([]sweepTile, plan.tiles(t.sites()))
	for i := range tiles {
		start := i * plan.stride()
		tiles[i] = sweepTile{
			schedule: t.rules.address(), fields: t.fields.address(), rows: t.rows.address(),
			firstStep: int64(t.order.From), endStep: int64(t.order.To), momentum: t.order.Momentum,
			intervals: int32(len(t.schedule)), sites: int32(t.sites()),
			start: int32(start), from: int32(start + plan.halo), to: int32(start + plan.width() - plan.halo),
			endsSweep: asInt32(t.endsSweep()), freeEnds: asInt32(t.freeEnds),
		}
	}
	tiles[0].from, tiles[len(tiles)-1].to = 0, int32(t.sites())
	return tiles
}

func (s *saddleShare) carryOut(tasks []sweepTask) error {
	if len(tasks) == 0 {
		return nil
	}
	d := s.device
	slices.SortStableFunc(tasks, func(x, y sweepTask) int { return cmp.Compare(y.steps(), x.steps()) })
	spans := make([]span, len(tasks))
	for i, task := range tasks {
		spans[i] = span{task.sites(), task.steps()}
	}
	plan := saddleStencil.plan(d.Device, spans, s.table.len)
	var tiles []sweepTile
	var owners []sweepTask
	for _, task := range tasks {
		for _, tile := range task.cut(plan) {
			tiles, owners = append(tiles, tile), append(owners, task)
		}
	}
	if err := s.table.upload(tiles); err != nil {
		return err
	}
	err := plan.run(d.Device, spans, func(r round) error {
		shape := grid{r.to - r.from, plan.threads, shownBytes * plan.threads}
		return d.launch(saddleSweep, shape, s.table.slice(r.from, r.to), r.done, r.steps, r.swapped)
	})
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(tasks, sweepTask.endsSweep) {
		return d.wait()
	}
	return s.mix(tiles, owners, plan.threads)
}

// mix is one pass over the histories, at the speed of the device's memory.
func (s *saddleShare) mix(tiles []sweepTile, owners []sweepTask, threads int) error {
	if err := s.device.launch(saddleMix, grid{len(tiles) * mixParts, threads, 0}, s.table, mixParts); err != nil {
		return err
	}
	if err := s.table.download(tiles); err != nil {
		return err
	}
	for i, tile := range tiles {
		if task := owners[i]; task.endsSweep() && tile.from == 0 {
			*task.residual = tile.residual
		} else if task.endsSweep() {
			*task.residual = math.Max(*task.residual, tile.residual)
		}
	}
	return nil
}
