package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/fronts"
	"membrane/internal/solvers/units"
)

// SamplerNote is what a title says of a sampler: nothing, if it has the chain's own law.
func SamplerNote(sampler ensemble.Sampler) string {
	if sampler == ensemble.Brickwork {
		return ", brickwork approximation"
	}
	return ""
}

func timeOf(s ensemble.Snapshot) float64 { return s.T }

// Spread is the snapshots of one K, of which there must be at least one.
type Spread struct {
	k         float64
	title     string
	start     []int
	snapshots []ensemble.Snapshot // in order of time
}

// NewSpread prepares the plots of one K.
func NewSpread(job ensemble.SpreadJob, snapshots []ensemble.Snapshot) Spread {
	k := snapshots[0].K
	sorted := slices.SortedFunc(slices.Values(snapshots), func(a, b ensemble.Snapshot) int { return cmp.Compare(a.T, b.T) })
	sorted = slices.CompactFunc(sorted, func(a, b ensemble.Snapshot) bool { return a.T == b.T })
	return Spread{k, titleOfK(k) + SamplerNote(job.Sampler), job.StartingSites(), sorted}
}

// LightCone draws the OTOC in space and time, with the string's mean ends and the lines
// of speed v_c. Times that are few or uneven get a band each, so that none is painted
// over times that were not sampled.
func (s Spread) LightCone() Figure {
	times := each(s.snapshots, timeOf)
	banded := len(times) < 10 || !dense(times, 1.5*(times[len(times)-1]-times[0])/float64(len(times)-1))
	var h heatmap
	for i, at := range s.snapshots {
		if h.x, h.y = nil, append(h.y, at.T); banded {
			h.y[i] = float64(i)
		}
		for _, x := range at.Sites[:len(at.Sites)-1] {
			h.x, h.values = append(h.x, float64(x.Site)+0.5), append(h.values, 1-x.OTOC.Value)
		}
	}
	p := newPanel("site", "$t$", s.title)
	if p.fill("1 − OTOC", h); banded {
		p.y.label = "$t$, a band for each"
		p.y.rank(times)
	}
	trace := func(label string, line draw.LineStyle, place func(ensemble.Snapshot) float64) {
		var path []point
		for i, at := range s.snapshots {
			if x := place(at); banded {
				p.guide("", line, point{x: x, y: float64(i) - 0.5}, point{x: x, y: float64(i) + 0.5})
			} else {
				path = append(path, point{x: x, y: at.T})
			}
		}
		p.guide(label, line, path...)
	}
	first, last, cone := float64(s.start[0]), float64(s.start[len(s.start)-1]), units.CriticalSpeed(s.k)
	trace(s.endsLabel(), nth(1).solid(), rightEnd)
	trace("", nth(1).solid(), func(at ensemble.Snapshot) float64 {
		return meanPlace(at, func(x ensemble.Site) float64 { return x.Left.Value })
	})
	if s.k > 0 {
		trace("mean field: $v_c$", black().dashed(), func(at ensemble.Snapshot) float64 { return last + cone*at.T })
		trace("", black().dashed(), func(at ensemble.Snapshot) float64 { return first - cone*at.T })
	}
	return figure(p)
}

func meanPlace(at ensemble.Snapshot, chance func(ensemble.Site) float64) (mean float64) {
	for _, x := range at.Sites {
		mean += float64(x.Site) * chance(x)
	}
	return mean
}

func rightEnd(at ensemble.Snapshot) float64 {
	return meanPlace(at, func(x ensemble.Site) float64 { return x.Right.Value })
}

// endsLabel gives v_B from the later part of the run, if the front has had time to
// form and has not felt the end of the chain.
func (s Spread) endsLabel() string {
	const label = "mean ends"
	last := s.snapshots[len(s.snapshots)-1]
	settled := only(s.snapshots, func(at ensemble.Snapshot) bool { return at.T >= max(last.T/2, 0.4*units.Time(s.k), 2) })
	nearEnd := 0.0
	for _, x := range last.Sites[max(0, len(last.Sites)-4):] {
		nearEnd += x.Right.Value
	}
	if len(settled) < 2 || settled[0].T > 0.8*last.T || nearEnd > 1e-3 {
		return label
	}
	speed := (rightEnd(last) - rightEnd(settled[0])) / (last.T - settled[0].T)
	return fmt.Sprintf("%s: $v_B$ ≈ %.2f $v_c$", label, speed/units.CriticalSpeed(s.k))
}

// Densities draws the density at a few times, and the mean-field front at each.
func (s Spread) Densities() Figure {
	p := newPanel("site", "density", s.title)
	shown := s.snapshots
	if len(shown) > 1 && shown[0].T == 0 {
		shown = shown[1:] // the start would dwarf the rest
	}
	shown = spreadOut(shown, 4)
	times, sites := p.family("$t$", each(shown, timeOf)), shown[0].Sites
	places, meanField := fronts.MeanField(s.k, s.start, sites[0].Site, sites[len(sites)-1].Site, times.values)
	from, to := math.Inf(1), math.Inf(-1)
	for i, at := range shown {
		style, label := times.of(at.T)
		drawn := p.curve(label, style.solid(), each(at.Sites, func(x ensemble.Site) point { return point{x: float64(x.Site), y: x.Density.Value} })).points
		if meanField != nil {
			drawn = slices.Concat(drawn, p.guide("", style.dotted(), zip(places, meanField[i])...).points)
		}
		for _, at := range only(drawn, func(at point) bool { return at.y > 1e-3 }) {
			from, to = min(from, at.x), max(to, at.x)
		}
	}
	if meanField != nil {
		p.guide("mean field", black().dotted())
	}
	if room := 1 + 0.05*(to-from); from <= to {
		p.x.span(max(float64(sites[0].Site), from-room), min(float64(sites[len(sites)-1].Site), to+room))
	}
	for _, drawn := range p.series {
		drawn.whole()
	}
	p.y.low = 0
	return figure(p)
}

// Decay draws the OTOC where the string began, beside the membrane's contribution
// exp(−2Kt). A value that cannot be told from zero is shown as a bound, at two errors.
func (s Spread) Decay() Figure {
	sites := s.snapshots[0].Sites
	site := min(s.start[0]-sites[0].Site, len(sites)-2)
	p := newPanel("$t$", fmt.Sprintf("|OTOC| on sites %s and %s", number(float64(sites[site].Site)), number(float64(sites[site].Site+1))), s.title)
	p.y.log = true
	var values, limits []point
	for _, at := range s.snapshots {
		if otoc := at.Sites[site].OTOC; math.Abs(otoc.Value) > 2*otoc.Err {
			values = append(values, point{at.T, math.Abs(otoc.Value), otoc.Err})
		} else if otoc.Err > 0 {
			limits = append(limits, point{x: at.T, y: math.Abs(otoc.Value) + 2*otoc.Err})
		}
	}
	if p.marks("the chain", nth(0), values); limits != nil {
		p.bounds("upper bound", nth(0), -1, limits)
	}
	if s.k > 0 {
		p.law("the membrane: exp(−2$K t$)", grey().dotted(), 0, s.snapshots[len(s.snapshots)-1].T, func(t float64) float64 { return math.Exp(-2 * s.k * t) })
	}
	return figure(p)
}

// ButterflySpeeds draws v_B/v_c against K, and its deficit beside the trend of
// Brunet and Derrida for N = 1/K particles, π²/(2 ln² N).
func ButterflySpeeds(results []ensemble.Butterfly) Figure {
	if results = only(results, func(r ensemble.Butterfly) bool { return r.K > 0 }); len(results) == 0 {
		return figure()
	}
	title := "butterfly velocity" + SamplerNote(results[0].Sampler)
	speed, deficit := newPanel("$K$", "$v_B/v_c$", title), newPanel("$K$", "1 − $v_B/v_c$", title)
	speed.x.log, deficit.x.log, speed.y.low = true, true, 0
	points := each(results, func(r ensemble.Butterfly) point { return point{r.K, r.Ratio.Value, r.Ratio.Err} })
	least := slices.Min(each(points, func(at point) float64 { return at.x }))
	speed.marks("the chain", nth(0), points)
	speed.guide("mean field", grey().dashed(), point{x: 1e-12, y: 1}, point{x: 1e12, y: 1})
	speed.y.high = 1.08 * max(1, slices.Max(each(points, func(at point) float64 { return at.y })))

	deficit.marks("the chain", nth(0), each(points, func(at point) point { return point{at.x, 1 - at.y, at.err} }))
	deficit.x.low = min(least/30, 1e-3)
	deficit.law("Brunet–Derrida: π$^2$/(2 ln$^2$ $K$)", grey().dotted(), deficit.x.low, 0.07, func(k float64) float64 {
		return math.Pi * math.Pi / 2 / math.Pow(math.Log(k), 2)
	}).whole()
	return figure(speed, deficit)
}
