package region

import (
	"errors"
	"strings"
	"testing"

	"membrane/internal/run/work"
)

func TestRegionsOffTheChainAreRefused(t *testing.T) {
	for _, c := range []struct {
		layout Layout
		x      float64
		cause  string
	}{
		{Layout{Observable: State, Sites: 10}, 0, ""},
		{Layout{Observable: State, Sites: 10}, 10, ""},
		{Layout{Observable: State, Sites: 10, Widths: []int{7, 1}}, 3, ""},
		{Layout{Widths: []int{7}}, -1e9, ""},
		{Layout{Sites: 10, Widths: []int{5}}, -5, ""},
		{Layout{Observable: State, Sites: 10}, 11, "X = 11 is off the chain"},
		{Layout{Observable: State, Sites: 10, Widths: []int{1, 8}}, 3, "sites 3 to 10"},
		{Layout{Observable: State, Sites: 10, Widths: []int{2}}, -1, "sites -1 to 0"},
		{Layout{Observable: State, Cut: new(3)}, 0, "a state has none"},
		{Layout{Sites: 10, Cut: new(11)}, -3, "the cut 11 is off"},
		{Layout{Sites: 10}, -6, "second cut at -1"},
		{Layout{Sites: 10, Widths: []int{6}}, -2, "from the cut 5"},
		{Layout{Widths: []int{3, 0}}, 0, "cannot be empty"},
		{Layout{Sites: -1}, 0, "{sites=-1}"},
		{Layout{Observable: "otoc"}, 0, "otoc"},
	} {
		err := c.layout.Check([]float64{c.x})
		if c.cause == "" && err != nil || c.cause != "" && (!errors.Is(err, work.ErrBadInput) || !strings.Contains(err.Error(), c.cause)) {
			t.Errorf("%+v at %v: error %v, want %q", c.layout, c.x, err, c.cause)
		}
	}
}

// A site costs 1 here.
func TestMinimalCut(t *testing.T) {
	state, operator := Layout{Observable: State, Sites: 100}, Layout{Sites: 100, Cut: new(10)}
	for _, c := range []struct {
		region     Region
		wall, cost float64
		shape      Shape
	}{
		{Layout{}.At(7, 0), 1e9, 1e9, Walls},
		{Layout{}.At(7, 30), 14, 28, Walls},
		{Layout{}.At(7, 30), 16, 30, RegionCloses},
		{state.At(0, 0), 5, 0, Walls},
		{state.At(0, 100), 5, 0, Walls},
		{state.At(0, 30), 20, 20, Walls},
		{state.At(70, 0), 40, 30, ComplementCloses},
		{state.At(5, 50), 20, 25, LeftCloses},
		{state.At(45, 50), 20, 25, RightCloses},
		{state.At(5, 80), 20, 20, ComplementCloses},
		{operator.At(20, 0), 30, 20, RegionCloses},
		{operator.At(-10, 70), 12, 17, LeftCloses},
	} {
		if m := c.region.MinimalCut(c.wall, 1); m.Shape != c.shape || m.Cost(c.wall, 1) != c.cost {
			t.Errorf("%+v: %+v, want %s at %v", c.region, m, c.shape, c.cost)
		}
	}
}
