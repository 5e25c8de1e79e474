package plots

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg/draw"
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
	p := newPanel("x", "y", "")
	p.curve("", nth(0).solid(), zip([]float64{1, 2, math.NaN()}, []float64{1, 10, 3}))
	p.y.log = true
	if err := figure(p).Save(filepath.Join(t.TempDir(), "good")); err != nil {
		t.Fatal(err)
	}
	p.curve("", nth(1).solid(), []point{{x: 1, y: -1}, {x: 2, y: 1}})
	if err := figure(p).Save(filepath.Join(t.TempDir(), "bad")); err == nil {
		t.Error("a negative value was drawn on a logarithmic axis")
	}
}

func TestASingleDotGetsNoPlot(t *testing.T) {
	p, dir := newPanel("x", "y", ""), t.TempDir()
	p.marks("dot", nth(0), []point{{x: 1, y: 1}})
	p.law("law", grey().dotted(), 0, 2, math.Sqrt)
	err := figure(p).Save(filepath.Join(dir, "dot"))
	if files, _ := os.ReadDir(dir); err != nil || len(files) > 0 {
		t.Errorf("%v, and the files %v", err, files)
	}
}

func TestTheKeyCoversNothingAndStaysOnThePage(t *testing.T) {
	for _, waves := range []float64{0, 0.25, 0.5, 20} {
		p := newPanel("x", "y", "")
		for i := range mostNamed {
			p.law(fmt.Sprint("curve ", i), nth(i).solid(), 0, 1, func(x float64) float64 { return math.Sin(2*math.Pi*waves*x) + x }).whole()
		}
		if err := p.layOut(); err != nil {
			t.Fatal(err)
		}
		box := p.key.box
		if box.Min.X < 0 || box.Max.X > p.width || box.Max.Y > p.frame.Max.Y+p.above || (waves == 0 && box.Max.Y > p.frame.Max.Y) {
			t.Errorf("%v waves: the key is at %v, and the frame at %v", waves, box, p.frame)
		}
		for _, at := range p.path(p.series[0]) {
			if (&draw.Canvas{Rectangle: box}).Contains(at) {
				t.Fatalf("%v waves: the key covers %v", waves, at)
			}
		}
	}
}

func TestNoTwoCurvesOfAFamilyShareAColour(t *testing.T) {
	for _, count := range []int{mostNamed, mostNamed + 1, 100} {
		p, seen := newPanel("x", "y", ""), map[style]bool{}
		values := floats.Span(make([]float64, count), 1, 2)
		curves := p.family("K", values)
		for _, value := range values {
			s, label := curves.of(value)
			if s.shape = 0; seen[s] || (label == "") != (p.bar != nil) {
				t.Fatalf("of %d curves, that of %v has the label %q and the colour %v", count, value, label, s.colour)
			}
			seen[s] = true
		}
	}
}

func TestSparsePointsAreNotJoined(t *testing.T) {
	for _, c := range []struct {
		xs     []float64
		joined bool
	}{
		{[]float64{0, 0.9}, false},
		{floats.Span(make([]float64, 21), 0, 1), true},
		{append(floats.Span(make([]float64, 50), 0, 0.1), 0.9), false},
	} {
		p := newPanel("x", "y", "")
		if p.samples("", nth(0), zip(c.xs, c.xs)); (p.series[0].line.Width > 0) != c.joined {
			t.Errorf("%v: joined is not %v", c.xs, c.joined)
		}
	}
}
