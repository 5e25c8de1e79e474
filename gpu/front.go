//go:build cuda

package gpu

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/kernels"
)

var frontAdvance = kernel{"front", "front_advance"}

const mostFrontSites = 1 << 29

// frontTile is Tile in front.cu.
type frontTile struct {
	rule          kernels.FrontRule
	offset, steps int64
	sites, from   int32
}

// AdvanceFronts shares the members among the devices by their cost.
func (b *backend) AdvanceFronts(fronts []kernels.Front) error {
	fronts = slices.SortedStableFunc(slices.Values(fronts), func(x, y kernels.Front) int { return cmp.Compare(y.Steps, x.Steps) })
	costs := make([]int64, len(fronts))
	for i, f := range fronts {
		if len(f.Rho) == 0 || len(f.Rho) > mostFrontSites {
			return refusal{fmt.Errorf("a front needs from 1 to %d sites, not %d", mostFrontSites, len(f.Rho))}
		}
		costs[i] = int64(f.Steps) * int64(len(f.Rho))
	}
	return b.onEach(func(index int, d *device) error {
		var share []kernels.Front
		for i, taken := range (work.Shard{Index: index, Count: len(b.devices)}).Takes(costs) {
			if taken && fronts[i].Steps > 0 {
				share = append(share, fronts[i])
			}
		}
		return d.advanceFronts(share)
	})
}

// advanceFronts takes members in order of falling steps, and halves a batch that does not fit.
func (d *device) advanceFronts(fronts []kernels.Front) error {
	if len(fronts) == 0 {
		return nil
	}
	err := d.advanceFrontsAtOnce(fronts)
	if half := len(fronts) / 2; half > 0 && errors.Is(err, kernels.ErrFull) {
		if err = d.advanceFronts(fronts[:half]); err == nil {
			err = d.advanceFronts(fronts[half:])
		}
	}
	return err
}

func (d *device) advanceFrontsAtOnce(fronts []kernels.Front) (err error) {
	var fields []float64
	spans := make([]span, len(fronts))
	for i, f := range fronts {
		fields, spans[i] = append(fields, f.Rho...), span{len(f.Rho), f.Steps}
	}
	plan := frontStencil.plan(d.Device, spans, math.MaxInt)
	var tiles []frontTile
	var offset int64
	for _, f := range fronts {
		for from := 0; from < len(f.Rho); from += plan.stride() {
			tiles = append(tiles, frontTile{f.Rule(), offset, int64(f.Steps), int32(len(f.Rho)), int32(from)})
		}
		offset += int64(len(f.Rho))
	}

	memory := d.newArena()
	defer memory.freeInto(&err)
	table, err := allocCopy(memory, tiles)
	if err != nil {
		return err
	}
	both, err := alloc[float64](memory, 2*len(fields))
	if err != nil {
		return err
	}
	if err := both.upload(fields); err != nil {
		return err
	}
	err = plan.run(d.Device, spans, func(r round) error {
		source, target := both, both.slice(len(fields), both.len)
		if r.swapped {
			source, target = target, source
		}
		return d.launch(frontAdvance, grid{r.to - r.from, plan.threads, 0}, table.slice(r.from, r.to), source, target, r.done, plan.halo)
	})
	if err != nil {
		return err
	}
	if err := both.download(fields); err != nil {
		return err
	}
	for _, f := range fronts {
		fields = fields[copy(f.Rho, fields):]
	}
	return nil
}
