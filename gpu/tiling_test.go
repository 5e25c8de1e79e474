//go:build cuda

package gpu

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"membrane/internal/backends/conformance"
	"membrane/kernels"
)

func TestEveryThetaTilingHasTheSameBits(t *testing.T) {
	b := open(t, 0)
	// Taking the device for a slow one cuts the tiles of a round into several launches.
	b.devices[0].FP64Ratio, b.devices[0].ClockKHz = 64, 0
	for _, tiles := range thetaStencil.tilings() {
		width, stride := tiles.width(), tiles.stride()
		centres, steps := []int{width + stride, width + stride - 1, width, width - 1, width - 2}, tiles.halo+3
		reference, orders := fill(t, portable(t), steps, centres...)
		must(t, reference.Advance(orders, make([]float64, len(orders))))

		batch, ours := fill(t, b, steps, centres...)
		var tasks []wallTask
		for _, order := range ours {
			tasks = append(tasks, wallTask{wallMember: batch.(*wallBatch).members[order.ID], steps: steps})
		}
		must(t, batch.(*wallBatch).shares[0].advanceTiled(tasks, tiles))
		for i, centre := range centres {
			if !reflect.DeepEqual(fieldsOf(t, batch, ours[i]), fieldsOf(t, reference, orders[i])) {
				t.Errorf("%d threads and a halo of %d: the member of centre %d differs", tiles.threads, tiles.halo, centre)
			}
		}
	}
}

func fieldsOf(t *testing.T, batch kernels.WallBatch, order kernels.WallOrder) kernels.Folded {
	t.Helper()
	fields, err := batch.Fields(order.ID)
	must(t, err)
	return fields
}

// With little FP64, tiles and halos are narrow.
func TestStencilsConformOnConsumerCards(t *testing.T) {
	for _, card := range cards()[2:] {
		b, reference := open(t, 0), portable(t)
		b.devices[0].Device = card
		for _, c := range conformance.Cases() {
			if c.Kernel == "front" || c.Kernel == "saddle" {
				t.Run(card.Name+"/"+c.Kernel+"/"+c.Name, func(t *testing.T) { must(t, c.Check(b, reference)) })
			}
		}
	}
}

func alike(members, sites int) []span { return slices.Repeat([]span{{sites, 1e9}}, members) }

func TestPlannedLaunchesAreShortOnAnyCard(t *testing.T) {
	enough := errors.New("the first launch is the longest")
	for _, card := range cards() {
		for _, s := range []stencil{thetaStencil, frontStencil, saddleStencil} {
			for _, spans := range [][]span{alike(1, 10), alike(1e4, 10), alike(10, 600), alike(1, 1e8), alike(100, 1e6)} {
				plan := s.plan(card, spans, math.MaxInt)
				err := plan.run(card, spans, func(r round) error {
					if seconds := float64((r.to-r.from)*r.steps*plan.width()*s.fp64) / card.fp64Rate(); seconds > launchTime.Seconds() {
						t.Errorf("%s, %d members of %d sites: a launch of %.2g s", card.Name, len(spans), spans[0].sites, seconds)
					}
					return enough
				})
				if !errors.Is(err, enough) {
					t.Errorf("nothing was launched: %v", err)
				}
			}
		}
	}
}

func TestOneLongMemberFillsACard(t *testing.T) {
	for _, card := range cards() {
		for s, sites := range map[stencil]int{thetaStencil: 90_000, frontStencil: 2_000_000, saddleStencil: 400_000} {
			spans := alike(1, sites)
			seconds, _ := s.plan(card, spans, math.MaxInt).estimate(card, spans)
			if ideal := float64(spans[0].steps) * float64(sites*s.fp64) / card.fp64Rate(); ideal < seconds/2 {
				t.Errorf("%s: the plan for %d sites wastes most of the card", card.Name, sites)
			}
		}
	}
}

func TestASmallSaddleSpreadsOverACardWithLittleFP64(t *testing.T) {
	const sites = 1200
	tiles := func(card Device) int { return saddleStencil.plan(card, alike(1, sites), math.MaxInt).tiles(sites) }
	if wide, narrow := tiles(cards()[0]), tiles(cards()[2]); narrow < 32 || wide >= narrow {
		t.Errorf("%d tiles on an A100, and %d on an RTX 4090", wide, narrow)
	}
}
