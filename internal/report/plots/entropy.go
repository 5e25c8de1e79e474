package plots

import (
	"context"
	"math"
	"slices"
	"strings"

	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/units"
)

// EntropyPoint is S₂ of one region at one time.
type EntropyPoint struct {
	X, T    float64
	Width   int
	S2, Err float64
	Bound   bool // S₂ is at least this
}

// place is t, X and the width. That of a curve has 0 for the one along which it runs.
type place [3]float64

const alongT, alongX, alongWidth = 0, 1, 2

func (e EntropyPoint) place() place { return place{e.T, e.X, float64(e.Width)} }

func (e EntropyPoint) curve(along int) place {
	at := e.place()
	at[along] = 0
	return at
}

// entropyChart has a panel against each of t, X and the width that takes several values.
type entropyChart struct {
	k       float64
	layout  region.Layout
	note    string // ends the title
	source  string // of the points; "" if they only give the law its range
	points  []EntropyPoint
	saddles []EntropyPoint
	law     *continuum.Predictor // or nil
}

// Entropies draws the saddle point's S₂ at one K, with the membrane's minimal cut.
func Entropies(k float64, layout region.Layout, points []EntropyPoint) Figure {
	return entropyChart{k: k, layout: layout, source: "saddle point", points: points, law: membraneLaw(k)}.figure()
}

// ChainEntropies draws the chain's own S₂ at one K, with the saddle point's at some of
// the same places. Without any, it has the membrane's minimal cut.
func ChainEntropies(k float64, layout region.Layout, sampler ensemble.Sampler, points, saddles []EntropyPoint) Figure {
	c := entropyChart{k: k, layout: layout, note: SamplerNote(sampler), source: "the chain", points: points, saddles: saddles}
	if len(saddles) == 0 {
		c.law = membraneLaw(k)
	}
	return c.figure()
}

// MinimalCuts draws the law alone, over the range of the predictor's grid.
func MinimalCuts(p *continuum.Predictor, layout region.Layout) Figure {
	c := entropyChart{k: table.Round(p.K(), 12), layout: layout, law: p}
	for _, width := range spreadOut(distinct(layout.AllWidths()), mostNamed) {
		fitting := only(distinct(p.X), func(x float64) bool { return layout.At(x, width).Fits() })
		for _, t := range spreadOut(distinct(p.T), mostNamed) {
			for _, x := range spreadOut(fitting, mostNamed) {
				c.points = append(c.points, EntropyPoint{X: x, T: t, Width: width})
			}
		}
	}
	return c.figure()
}

// membraneLaw is nil where there is no membrane, as at K = 0.
func membraneLaw(k float64) *continuum.Predictor {
	grid := continuum.Grid{Couplings: continuum.Couplings{Delta0: 1, DeltaI: k}, X: []float64{0}, T: []float64{0}}
	law, _ := continuum.NewPredictor(context.Background(), grid, work.Env{})
	return law
}

func (c entropyChart) values(along int) []float64 {
	return distinct(each(c.points, func(at EntropyPoint) float64 { return at.place()[along] }))
}

func (c entropyChart) figure() Figure {
	var panels []*panel
	most := max(len(c.values(alongT)), len(c.values(alongX)), len(c.values(alongWidth)))
	for along := range len(place{}) {
		if n := len(c.values(along)); n > 2 || (n == 2 && most == 2) {
			panels = append(panels, c.panel(along))
		}
	}
	return figure(panels...)
}

func (c entropyChart) name(along int) string {
	if along == alongX && c.layout.Observable == region.State && len(c.layout.Widths) == 0 {
		return "cut"
	}
	return [...]string{"$t$", "$X$", "width"}[along]
}

// describe names some coordinates of a place.
func (c entropyChart) describe(at place, coordinates []int) string {
	return strings.Join(each(coordinates, func(i int) string { return c.name(i) + " = " + number(at[i]) }), ", ")
}

func (c entropyChart) panel(along int) *panel {
	title := []string{"operator", titleOfK(c.k)}
	if c.layout.Observable == region.State {
		title[0] = "state"
	}
	if c.layout.Sites > 0 {
		title = append(title, number(float64(c.layout.Sites))+" sites")
	}
	var varied []int
	for other := range len(place{}) {
		if values := c.values(other); other != along && len(values) > 1 {
			varied = append(varied, other)
		} else if other != along && (other != alongWidth || values[0] > 0) {
			title = append(title, c.describe(c.points[0].place(), []int{other}))
		}
	}
	p := newPanel(c.name(along), "$S_2$", strings.Join(title, ", ")+c.note)
	p.y.low = 0

	curves := c.curves(along)
	styleOf := func(curve place) (style, string) { return nth(slices.Index(curves, curve)), c.describe(curve, varied) }
	if len(varied) == 1 {
		curves = spreadOut(curves, mostCurves)
		family := p.family(c.name(varied[0]), each(curves, func(at place) float64 { return at[varied[0]] }))
		styleOf = func(curve place) (style, string) { return family.of(curve[varied[0]]) }
	} else {
		curves = spreadOut(curves, mostNamed)
	}
	for _, curve := range curves {
		s, label := styleOf(curve)
		c.addCurve(p, along, curve, s, label)
	}
	c.addKey(p, along)
	return p
}

// curves lists those of a panel. Of a state's cuts, one that mirrors another would hide it.
func (c entropyChart) curves(along int) []place {
	all := each(c.points, func(at EntropyPoint) place { return at.curve(along) })
	slices.SortFunc(all, func(a, b place) int { return slices.Compare(a[:], b[:]) })
	if all = slices.Compact(all); along != alongT || c.layout.Observable != region.State || c.layout.Sites == 0 {
		return all
	}
	return only(all, func(at place) bool {
		mirror := place{0, float64(c.layout.Sites) - at[alongX] - at[alongWidth], at[alongWidth]}
		return mirror[alongX] >= at[alongX] || !slices.Contains(all, mirror)
	})
}

func (c entropyChart) addCurve(p *panel, along int, curve place, s style, label string) {
	pick := func(from []EntropyPoint, bound bool) []point {
		return each(only(from, func(at EntropyPoint) bool { return at.curve(along) == curve && at.Bound == bound }),
			func(at EntropyPoint) point { return point{at.place()[along], at.S2, at.Err} })
	}
	if values := c.values(along); c.law != nil {
		law := p.law("", s.dashed(), values[0], values[len(values)-1], func(x float64) float64 {
			at := curve
			at[along] = x
			whole, part := math.Modf(at[alongWidth])
			cut := func(width float64) float64 { return c.law.MinimalCut(c.layout, at[alongX], int(width), at[alongT]).S2 }
			return (1-part)*cut(whole) + part*cut(whole+math.Ceil(part))
		})
		if law.whole(); c.source == "" {
			law.label, law.line, law.aside = label, s.solid(), false
			return
		}
	}
	if cone := units.CriticalSpeed(c.k); c.hasCone() && along == alongX {
		x := cone * curve[alongT]
		p.add(series{mark: s.ring(), points: []point{{x: -x, y: units.Entropy * x}, {x: x, y: units.Entropy * x}}, aside: true, cropped: true})
	} else if x := math.Abs(curve[alongX]); c.hasCone() && x > 0 {
		p.add(series{mark: s.ring(), points: []point{{x: x / cone, y: units.Entropy * x}}, aside: true, cropped: true})
	}
	saddles := p.add(series{mark: s.dash(), points: pick(c.saddles, false), aside: true})
	if slices.SortFunc(saddles.points, byX); len(saddles.points) > mostNamed {
		saddles.line = s.dotted()
	}
	p.marks(label, s, pick(c.points, false))
	p.bounds("", s, 1, pick(c.points, true))
}

// hasCone reports whether the law is that of one wall, which ends on the light cone.
func (c entropyChart) hasCone() bool {
	return c.law != nil && c.layout.Observable != region.State && c.layout.Sites == 0 && len(c.layout.Widths) == 0
}

func (c entropyChart) addKey(p *panel, along int) {
	if c.source == "" {
		return
	}
	if len(only(p.series, func(s *series) bool { return s.label != "" })) == 0 {
		p.marks(c.source, black(), nil)
	}
	if slices.ContainsFunc(c.points, func(at EntropyPoint) bool { return at.Bound }) {
		p.bounds("lower bound", black(), 1, nil)
	}
	if len(c.saddles) > 0 {
		p.add(series{label: "saddle point", mark: black().dash()})
	}
	if c.law != nil {
		p.guide("membrane", black().dashed())
	}
	values := c.values(along)
	if slices.ContainsFunc(p.series, func(s *series) bool {
		return s.cropped && s.line.Width == 0 && slices.ContainsFunc(s.points, func(at point) bool { return at.x >= values[0] && at.x <= values[len(values)-1] })
	}) {
		p.add(series{label: "light cone", mark: black().ring()})
	}
}
