package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// In points.
const (
	keyRow, keySample, keyPad = 10, 15, 3
	keyInset                  = 4 // from the frame, and from the data
)

// key names the series that have labels. Its box keeps its marks from passing for data.
type key struct {
	entries []*series
	corners []vg.Point // of the entries, from the box's upper left
	box     vg.Rectangle
}

// arrange sets the entries in rows, of one entry each if width is 0, and returns the box's size.
func (k *key) arrange(width vg.Length) (size vg.Point) {
	k.corners = nil
	at := vg.Point{X: keyPad, Y: keyPad - 1}
	for i, s := range k.entries {
		length := keySample + keyPad + lettered(smallText).Width(s.label) + keyPad
		if i > 0 && at.X+length > width {
			at = vg.Point{X: keyPad, Y: at.Y + keyRow}
		}
		k.corners = append(k.corners, at)
		size = vg.Point{X: max(size.X, at.X+length), Y: at.Y + keyRow + keyPad - 1}
		at.X += length + keyPad
	}
	return size
}

// placeKey puts the key where it covers nothing: in the frame if it can, or else
// over it. It returns the room that it takes there.
func (p *panel) placeKey() vg.Length {
	k := &p.key
	if k.entries = slices.DeleteFunc(slices.Clone(p.series), func(s *series) bool { return s.label == "" }); len(k.entries) == 0 {
		return 0
	}
	size := k.arrange(0)
	free := p.frame.Size().Sub(size).Sub(vg.Point{X: 2 * keyInset, Y: 2 * keyInset})
	for _, at := range []vg.Point{{X: 0, Y: 1}, {X: 1, Y: 1}, {X: 1}, {}, {X: 0.5, Y: 1}, {X: 0.5}, {X: 1, Y: 0.5}, {Y: 0.5}} {
		corner := p.frame.Min.Add(vg.Point{X: keyInset + at.X*free.X, Y: keyInset + at.Y*free.Y})
		if k.box = (vg.Rectangle{Min: corner, Max: corner.Add(size)}); p.heat == nil && min(free.X, free.Y) >= 0 && !p.drawsIn(k.box) {
			return 0
		}
	}
	size = k.arrange(p.frame.Size().X)
	corner := vg.Point{X: min(p.frame.Min.X, p.width-margin-size.X), Y: p.frame.Max.Y + keyInset}
	k.box = vg.Rectangle{Min: corner, Max: corner.Add(size)}
	return size.Y + keyInset
}

// drawsIn reports whether any line, mark or error bar comes near the box.
func (p *panel) drawsIn(box vg.Rectangle) bool {
	near := draw.Crop(draw.Canvas{Rectangle: box}, -keyInset+1, keyInset-1, -keyInset+1, keyInset-1)
	for _, s := range p.series {
		if s.line.Width > 0 && len(near.ClipLinesXY(p.path(s))) > 0 {
			return true
		}
		for _, at := range s.points {
			if bar := p.errorBar(at); s.mark.Shape != nil && (near.Contains(bar[0]) || len(near.ClipLinesXY(bar)) > 0) {
				return true
			}
		}
	}
	return false
}

func (k key) draw(c draw.Canvas) {
	if len(k.entries) == 0 {
		return
	}
	c.SetColor(color.Gray{Y: 247})
	c.Fill(k.box.Path())
	outline(c, k.box, color.Gray{Y: 130})
	for i, s := range k.entries {
		x, y := k.box.Min.X+k.corners[i].X, k.box.Max.Y-k.corners[i].Y-keyRow/2
		if s.line.Width > 0 {
			c.StrokeLine2(s.line, x, y, x+keySample, y)
		}
		c.DrawGlyphNoClip(s.mark, vg.Point{X: x + keySample/2, Y: y})
		letter(c, s.label, smallText, vg.Point{X: x + keySample + keyPad, Y: y}, draw.XLeft, draw.YCenter)
	}
}

// A key names up to mostNamed curves of a family, and a panel shows up to mostCurves.
const mostNamed, mostCurves = 6, 24

// family styles curves that differ in one value. A few get a colour, a mark and a
// label each. More get their colours from a colour bar, in even steps.
type family struct {
	name   string
	values []float64
}

func (p *panel) family(name string, values []float64) family {
	f := family{name, distinct(values)}
	if n := len(f.values); n > mostNamed {
		p.bar = &colourBar{axis: newAxis(name), colour: func(at float64) color.RGBA { return f.shade(min(int(at*float64(n)), n-1)) }}
		p.bar.rank(f.values)
	}
	return f
}

func (f family) shade(rank int) color.RGBA {
	return blend(float64(rank)/float64(len(f.values)-1), 0x3b1f7a, 0x1f78b4, 0x1fa774, 0xd9a400, 0xd1361b)
}

// of gives the style and the label of the curve with the value.
func (f family) of(value float64) (style, string) {
	rank := slices.Index(f.values, value)
	if len(f.values) > mostNamed {
		return style{colour: f.shade(rank)}, ""
	}
	return nth(rank), f.name + " = " + number(value)
}

// colourBar stands to the right of a frame.
type colourBar struct {
	axis
	colour func(fraction float64) color.RGBA
}

const barGap, barWidth = 6, 7

func (b *colourBar) breadth() vg.Length {
	b.fit(nil)
	return barGap + barWidth + b.axis.breadth()
}

func (b *colourBar) draw(frame draw.Canvas) {
	c := draw.Crop(frame, frame.Size().X+barGap, barGap+barWidth, 0, 0)
	c.DrawImage(c.Rectangle, paint(heatPixels/20, func(_, y float64) color.RGBA { return b.colour(y) }))
	outline(c, c.Rectangle, color.Black)
	b.drawBeside(c, 1)
}

// blend runs through the colours as the fraction goes from 0 to 1.
func blend(fraction float64, stops ...uint32) color.RGBA {
	place := min(max(fraction, 0), 1) * float64(len(stops)-1)
	stop := min(int(place), len(stops)-2)
	channel := func(shift int) uint8 {
		from, to := float64(uint8(stops[stop]>>shift)), float64(uint8(stops[stop+1]>>shift))
		return uint8(math.Round(from + (place-float64(stop))*(to-from)))
	}
	return color.RGBA{R: channel(16), G: channel(8), B: channel(0), A: 255}
}
