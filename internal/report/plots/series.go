package plots

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// point has a symmetric error in y, which may be 0.
type point struct{ x, y, err float64 }

func byX(a, b point) int { return cmp.Compare(a.x, b.x) }

// series is a curve, or marks, or both.
type series struct {
	label  string // "" keeps it out of the key
	points []point
	line   draw.LineStyle
	mark   draw.GlyphStyle

	aside   bool // a law or a guide, which alone is not worth a plot
	cropped bool // it does not widen the axes
	upright bool // its two points stand at the bottom and the top of the frame
}

// style is what the line and the marks of one series share.
type style struct {
	colour color.Color
	shape  int
}

// nth has the i-th of Okabe and Ito's colours, which stay apart for colour-blind readers.
func nth(i int) style {
	rgb := [mostNamed]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9}[i]
	return style{blend(0, rgb, rgb), i}
}

func black() style { return style{colour: color.Black} }
func grey() style  { return style{colour: color.Gray{Y: 80}} }

func (s style) solid() draw.LineStyle { return draw.LineStyle{Color: s.colour, Width: 1.1} }

func (s style) dashed() draw.LineStyle {
	return draw.LineStyle{Color: s.colour, Width: 1, Dashes: []vg.Length{3.5, 2}}
}

func (s style) dotted() draw.LineStyle {
	return draw.LineStyle{Color: s.colour, Width: 0.7, Dashes: []vg.Length{1.2, 1.6}}
}

// mark is open but for the first, so that marks at one place all show.
func (s style) mark() draw.GlyphStyle {
	shapes := [mostNamed]draw.GlyphDrawer{draw.CircleGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}, draw.PlusGlyph{}}
	return draw.GlyphStyle{Color: s.colour, Radius: [mostNamed]vg.Length{1.5, 2.2, 2.4, 2.2, 2.2, 2.4}[s.shape], Shape: shapes[s.shape]}
}

// ring marks a special place on a curve.
func (s style) ring() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.colour, Radius: 3.2, Shape: draw.RingGlyph{}}
}

// dash marks a value that another is compared with.
func (s style) dash() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.colour, Radius: 2.6, Shape: arrow{}}
}

// add leaves out the points that are not finite.
func (p *panel) add(s series) *series {
	s.points = slices.DeleteFunc(slices.Clone(s.points), func(at point) bool { return !isFinite(at.x) || !isFinite(at.y) })
	for i := range s.points {
		if !isFinite(s.points[i].err) {
			s.points[i].err = 0
		}
	}
	p.series = append(p.series, &s)
	return &s
}

// curve joins points in the order given.
func (p *panel) curve(label string, line draw.LineStyle, points []point) *series {
	return p.add(series{label: label, line: line, points: points})
}

// marks draws points with their error bars, and joins none.
func (p *panel) marks(label string, s style, points []point) *series {
	return p.add(series{label: label, mark: s.mark(), points: points})
}

// samples draws points of a smooth function: as a curve if they are so close that
// chords cannot mislead, and otherwise as marks.
func (p *panel) samples(label string, s style, points []point) {
	const fewest = 16
	added := p.marks(label, s, points)
	slices.SortFunc(added.points, byX)
	xs := each(added.points, func(at point) float64 { return p.x.scale(at.x) })
	if len(xs) >= fewest && dense(xs, (xs[len(xs)-1]-xs[0])/(fewest-2)) {
		added.line, added.mark = s.solid(), draw.GlyphStyle{}
	}
}

// dense reports whether rising values leave no gap wider than the one given.
func dense(values []float64, widest float64) bool {
	for i := 1; i < len(values); i++ {
		if values[i]-values[i-1] > widest {
			return false
		}
	}
	return true
}

// bounds draws arrows from limits towards where the values lie: up for way 1, down for −1.
func (p *panel) bounds(label string, s style, way vg.Length, limits []point) {
	p.add(series{label: label, mark: draw.GlyphStyle{Color: s.colour, Radius: 2, Shape: arrow{way}}, points: limits})
}

// guide draws a line for comparison, which leaves the axes as they are.
func (p *panel) guide(label string, line draw.LineStyle, points ...point) *series {
	return p.add(series{label: label, line: line, points: points, aside: true, cropped: true})
}

// law draws a function for comparison, from one x to another.
func (p *panel) law(label string, line draw.LineStyle, from, to float64, f func(float64) float64) *series {
	const steps = 240
	points := make([]point, steps+1)
	for i := range points {
		x := from + (to-from)*float64(i)/steps
		if p.x.log {
			x = from * math.Pow(to/from, float64(i)/steps)
		}
		points[i] = point{x: x, y: f(x)}
	}
	if p.y.log {
		points = slices.DeleteFunc(points, func(at point) bool { return at.y <= 0 })
	}
	return p.guide(label, line, points...)
}

// whole makes the axes wide enough for a law.
func (s *series) whole() { s.cropped = false }

// upright draws a guide across the frame at x.
func (p *panel) upright(label string, line draw.LineStyle, x float64) {
	p.guide(label, line, point{x: x, y: 1}, point{x: x, y: 1}).upright = true
}

func (p *panel) errorBar(at point) []vg.Point {
	low := at.y - at.err
	if p.y.log {
		low = max(low, p.y.low)
	}
	return []vg.Point{p.place(point{x: at.x, y: low}), p.place(point{x: at.x, y: at.y + at.err})}
}

func (s *series) draw(c draw.Canvas, p *panel) {
	if s.line.Width > 0 && len(s.points) > 1 {
		c.StrokeLines(s.line, c.ClipLinesXY(p.path(s))...)
	}
	for _, at := range s.points {
		if bar := p.errorBar(at); at.err > 0 && bar[1].Y-bar[0].Y > 1 {
			c.StrokeLines(draw.LineStyle{Color: cmp.Or(s.mark.Color, s.line.Color), Width: 0.6}, c.ClipLinesXY(bar)...)
		}
		c.DrawGlyph(s.mark, p.place(at))
	}
}

// arrow is the mark of a bound. With no way it is a dash.
type arrow struct{ way vg.Length }

func (a arrow) DrawGlyph(c *draw.Canvas, s draw.GlyphStyle, at vg.Point) {
	to := func(x, y vg.Length) vg.Point { return at.Add(vg.Point{X: x * s.Radius, Y: y * s.Radius * a.way}) }
	c.StrokeLines(draw.LineStyle{Color: s.Color, Width: 0.7},
		[]vg.Point{to(-1, 0), to(1, 0)}, []vg.Point{at, to(0, 2.4)}, []vg.Point{to(-0.7, 1.4), to(0, 2.4), to(0.7, 1.4)})
}

// each makes a list of one number, or one point, from each item.
func each[T, U any](items []T, f func(T) U) []U {
	list := make([]U, len(items))
	for i, item := range items {
		list[i] = f(item)
	}
	return list
}

func zip(x, y []float64) []point {
	points := make([]point, len(x))
	for i := range x {
		points[i] = point{x: x[i], y: y[i]}
	}
	return points
}

// only is the items that pass a test.
func only[T any](items []T, passes func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !passes(item) })
}

func distinct[T cmp.Ordered](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

// spreadOut picks at most so many of the items, with the first and the last.
func spreadOut[T any](items []T, most int) []T {
	if len(items) <= most {
		return items
	}
	few := make([]T, most)
	for i := range few {
		few[i] = items[i*(len(items)-1)/(most-1)]
	}
	return few
}
