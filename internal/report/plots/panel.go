package plots

import (
	"cmp"
	"errors"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes of lettering, and the room under a frame for its ticks and label, in points.
const (
	smallText, titleText, labelText = 8, 9, 10
	below                           = margin + 27
)

// panel is one frame with what it shows. Its ranges, key and margins follow from that.
type panel struct {
	title         string
	x, y          axis
	series        []*series
	heat          *heatmap
	bar           *colourBar
	width, height vg.Length // of the panel, and of its frame

	frame vg.Rectangle // from the panel's lower left corner
	above vg.Length    // the room that it needs over the frame
	key   key
}

func newPanel(xLabel, yLabel, title string) *panel {
	return &panel{title: title, x: newAxis(xLabel), y: newAxis(yLabel), width: columnWidth, height: frameHeight}
}

// data lists the points that are no part of a law or a guide.
func (p *panel) data() (points []point) {
	for _, s := range p.series {
		if !s.aside {
			points = append(points, s.points...)
		}
	}
	return points
}

func (p *panel) layOut() error {
	var xs, ys []float64
	for _, s := range p.series {
		for _, at := range s.points {
			if (p.x.log && at.x <= 0) || (p.y.log && at.y <= 0) {
				return errors.New("a logarithmic axis has a value that is not positive")
			}
			if !s.cropped && p.x.admits(at.x) {
				xs, ys = append(xs, at.x), append(ys, at.y, at.y+at.err)
				if !p.y.log || at.err < 0.9*at.y {
					ys = append(ys, at.y-at.err)
				}
			}
		}
	}
	p.x.fit(xs)
	p.y.fit(ys)

	left, right := margin+p.y.breadth(), margin+p.x.widestLabel()/2
	if p.bar != nil {
		right = margin + p.bar.breadth()
	}
	p.frame = vg.Rectangle{Min: vg.Point{X: left, Y: below}, Max: vg.Point{X: p.width - right, Y: below + p.height}}
	p.above = margin + 2 + p.placeKey()
	if p.title != "" {
		p.above += titleText + 2
	}
	return nil
}

func (p *panel) place(at point) vg.Point {
	size := p.frame.Size()
	return p.frame.Min.Add(vg.Point{X: size.X * vg.Length(p.x.fraction(at.x)), Y: size.Y * vg.Length(p.y.fraction(at.y))})
}

func (p *panel) draw(page draw.Canvas) {
	page.Push()
	defer page.Pop()
	page.Translate(page.Min)
	c := draw.Canvas{Canvas: page.Canvas, Rectangle: p.frame}
	if p.heat != nil {
		c.DrawImage(p.frame, p.heat.image(p.x, p.y))
	}
	p.widenHidden()
	for _, s := range p.series {
		s.draw(c, p)
	}
	p.x.drawBelow(c)
	p.y.drawBeside(c, -1)
	outline(c, p.frame, color.Black)
	if p.bar != nil {
		p.bar.draw(c)
	}
	p.key.draw(c)
	letter(c, p.title, titleText, vg.Point{X: c.Center().X, Y: c.Max.Y + p.above - margin}, draw.XCenter, draw.YTop)
}

// widenHidden makes a curve show on both sides of the later ones that run along it.
func (p *panel) widenHidden() {
	const near, samples = 0.9, 40 // points, and places along the curve
	var curves []*series
	for _, s := range p.series {
		if s.line.Width > 0 && len(s.line.Dashes) == 0 && len(s.points) > 1 && p.bar == nil {
			curves = append(curves, s)
		}
	}
	for i, s := range slices.Backward(curves) {
		peak := slices.MaxFunc(s.points, func(a, b point) int { return cmp.Compare(a.y, b.y) })
		for _, later := range curves[i+1:] {
			path := p.path(later)
			shows := func(at point) bool { return distance(p.place(at), path) > near }
			if !shows(peak) && 10*len(only(spreadOut(s.points, samples), shows)) < min(samples, len(s.points)) && s.line.Color != later.line.Color {
				s.line.Width = max(s.line.Width, later.line.Width+1.2)
			}
		}
	}
}

func (p *panel) path(s *series) []vg.Point {
	path := make([]vg.Point, len(s.points))
	for i, at := range s.points {
		path[i] = p.place(at)
	}
	if s.upright && len(path) == 2 {
		path[0].Y, path[1].Y = p.frame.Min.Y, p.frame.Max.Y
	}
	return path
}

// distance is that from a point to a broken line.
func distance(from vg.Point, path []vg.Point) float64 {
	least := math.Inf(1)
	for i := 1; i < len(path); i++ {
		along, to := path[i].Sub(path[i-1]), from.Sub(path[i-1])
		off := to.Sub(along.Scale(min(max(to.Dot(along)/max(along.Dot(along), 1e-12), 0), 1)))
		least = min(least, math.Hypot(float64(off.X), float64(off.Y)))
	}
	return least
}

func outline(c draw.Canvas, box vg.Rectangle, shade color.Color) {
	c.SetLineStyle(draw.LineStyle{Color: shade, Width: 0.5})
	c.Stroke(box.Path())
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
