//go:build cuda

package gpu

import (
	"cmp"
	"math"
	"slices"

	"membrane/kernels"
)

var (
	thetaAdvance = kernel{"theta", "theta_advance"}
	thetaRates   = kernel{"theta", "theta_rates"}
	thetaTotal   = kernel{"theta", "theta_total"}
)

// thetaRow is Member in theta.cu.
type thetaRow struct {
	rule               kernels.ThetaRule
	current, spare     uint64
	steps              int64
	centre, firstBlock int32
}

// wallShare is the part of a batch that is on one device.
type wallShare struct {
	device           *device
	members, indices int

	// These grow as members are added, so that advancing needs no memory.
	memory *arena
	rows   buffer[thetaRow]
	totals buffer[float64]
}

// wallTask is an order for a member. Its rate is nil unless it is to be measured.
type wallTask struct {
	*wallMember
	steps int
	rate  *float64
}

func (t wallTask) row() thetaRow {
	return thetaRow{
		rule: t.rule, current: t.current.address(), spare: t.spare.address(),
		steps: int64(t.steps), centre: int32(t.current.len - 1),
	}
}

func (s *wallShare) add(wall kernels.Wall) (*wallMember, error) {
	if err := s.reserveRow(); err != nil {
		return nil, err
	}
	m := &wallMember{home: s, memory: s.device.newArena(), rule: wall.Rule()}
	n := len(wall.Start.Theta)
	both, err := alloc[pair](m.memory, 2*n)
	if err != nil {
		return nil, err
	}
	m.current, m.spare = both.slice(0, n), both.slice(n, 2*n)
	pairs := make([]pair, n)
	for i := range pairs {
		pairs[i] = pair{wall.Start.Theta[i], wall.Start.Phi[i]}
	}
	if err := m.current.upload(pairs); err != nil {
		return nil, cmp.Or(err, m.memory.free())
	}
	s.members++
	s.indices += n
	return m, nil
}

func (s *wallShare) reserveRow() error {
	if s.members < s.rows.len {
		return nil
	}
	memory, n := s.device.newArena(), max(16, 2*s.members)
	rows, err := alloc[thetaRow](memory, n)
	if err != nil {
		return err
	}
	totals, err := alloc[float64](memory, n)
	if err != nil {
		return cmp.Or(err, memory.free())
	}
	old := s.memory
	s.memory, s.rows, s.totals = memory, rows, totals
	return old.free()
}

func (s *wallShare) carryOut(tasks []wallTask) error {
	moving := slices.DeleteFunc(slices.Clone(tasks), func(t wallTask) bool { return t.steps <= 0 })
	if err := s.advance(moving); err != nil {
		return err
	}
	return s.measure(slices.DeleteFunc(tasks, func(t wallTask) bool { return t.rate == nil }))
}

func (s *wallShare) advance(tasks []wallTask) error {
	if len(tasks) == 0 {
		return nil
	}
	slices.SortStableFunc(tasks, func(x, y wallTask) int { return cmp.Compare(y.steps, x.steps) })
	return s.advanceTiled(tasks, thetaStencil.plan(s.device.Device, spansOf(tasks), math.MaxInt))
}

// advanceTiled takes tasks in order of falling steps.
func (s *wallShare) advanceTiled(tasks []wallTask, t tiling) error {
	rows := rowsOf(tasks)
	if _, err := s.uploadRows(rows, func(centre int) int { return t.tiles(centre + 1) }); err != nil {
		return err
	}
	err := t.run(s.device.Device, spansOf(tasks), func(r round) error {
		return s.device.launch(thetaAdvance, grid{r.to - r.from, t.threads, 0}, s.rows, len(rows), r.from, t.halo, r.done, r.steps, r.swapped)
	})
	if err != nil {
		return err
	}
	return s.device.wait()
}

func (s *wallShare) measure(tasks []wallTask) error {
	if len(tasks) == 0 {
		return nil
	}
	groups, err := s.uploadRows(rowsOf(tasks), func(centre int) int { return blocksFor(centre+1, kernels.RateGroup) })
	if err != nil {
		return err
	}
	if err := s.device.launch(thetaRates, grid{groups, kernels.RateGroup, 0}, s.rows, len(tasks)); err != nil {
		return err
	}
	const threads = 128
	if err := s.device.launch(thetaTotal, grid{blocksFor(len(tasks), threads), threads, 0}, s.rows, len(tasks), s.totals); err != nil {
		return err
	}
	totals := make([]float64, len(tasks))
	if err := s.totals.download(totals); err != nil {
		return err
	}
	for i, task := range tasks {
		*task.rate = totals[i]
	}
	return nil
}

func spansOf(tasks []wallTask) []span {
	spans := make([]span, len(tasks))
	for i, task := range tasks {
		spans[i] = span{task.current.len, task.steps}
	}
	return spans
}

func rowsOf(tasks []wallTask) []thetaRow {
	rows := make([]thetaRow, len(tasks))
	for i, task := range tasks {
		rows[i] = task.row()
	}
	return rows
}

// uploadRows gives each row its run of blocks, and returns the number of all.
func (s *wallShare) uploadRows(rows []thetaRow, blocksOf func(centre int) int) (blocks int, err error) {
	for i := range rows {
		rows[i].firstBlock = int32(blocks)
		blocks += blocksOf(int(rows[i].centre))
	}
	return blocks, s.rows.upload(rows)
}
