package plots

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"
)

func TestLetteringSetsFormulas(t *testing.T) {
	var got strings.Builder
	for _, g := range parseLettering("a_b $v_c/ln^{2x} ~z θ$") {
		fmt.Fprintf(&got, "%s%s%s%c", [...]string{"↓", "", "↑"}[g.level+1], map[bool]string{true: "*"}[g.italic], map[bool]string{true: "¯"}[g.bar], g.symbol)
	}
	if want := "a_b *v↓*c/ln↑2↑*x *¯z *θ"; got.String() != want {
		t.Errorf("got %s, want %s", got.String(), want)
	}
}

func TestTicksAreRoundNumbers(t *testing.T) {
	for _, c := range []struct {
		from, to float64
		want     []string
	}{
		{-0.25, 0.35, []string{"−0.2", "−0.1", "0", "0.1", "0.2", "0.3"}},
		{0, 1, []string{"0", "0.2", "0.4", "0.6", "0.8", "1"}},
		{1e-6, 1.7e-5, []string{"5×10$^{−6}$", "1×10$^{−5}$", "1.5×10$^{−5}$"}},
	} {
		var labels []string
		for _, tick := range roundTicks(c.from, c.to) {
			if tick.Label != "" {
				labels = append(labels, tick.Label)
			}
		}
		if !slices.Equal(labels, c.want) {
			t.Errorf("%g to %g: %q, want %q", c.from, c.to, labels, c.want)
		}
	}
}

func TestDataThatCannotBeDrawnIsAnErrorAndNoPanic(t *testing.T) {
	p := newPlot("x", "y")
	addLine(p, "", solid(0), points([]float64{1, 2, math.NaN()}, []float64{1, 10, 3}))
	logarithmic(&p.Y)
	if err := Panels(p).Save(filepath.Join(t.TempDir(), "good")); err != nil {
		t.Fatal(err)
	}
	addLine(p, "", solid(1), plotter.XYs{{X: 1, Y: -1}, {X: 2, Y: 1}})
	if err := Panels(p).Save(filepath.Join(t.TempDir(), "bad")); err == nil {
		t.Error("a negative value was drawn on a logarithmic axis")
	}
}
