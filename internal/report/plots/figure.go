// Package plots draws the product's figures in one style, sized for a journal's
// column. Labels may hold formulas such as "$v/v_c$"; see lettering.
package plots

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"
	"os"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

const (
	columnWidth  = 86 * vg.Millimeter
	columnHeight = 64 * vg.Millimeter
	margin       = 2 * vg.Millimeter
	dotsPerInch  = 300
)

// Figure is a picture that can be written as PNG and PDF.
type Figure struct {
	Width, Height vg.Length
	Draw          func(draw.Canvas)
}

// Panels sets plots side by side, each a column wide.
func Panels(panels ...*plot.Plot) Figure {
	return Figure{columnWidth * vg.Length(len(panels)), columnHeight, func(c draw.Canvas) {
		tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 2 * margin}
		for i, p := range panels {
			drawPlot(p, tiles.At(c, i, 0))
		}
	}}
}

// drawPlot sets the axis labels and the legend itself. gonum reserves room for a
// label at the middle value of an axis, which on a logarithmic one is near its
// end, and lays a legend over the frame.
func drawPlot(p *plot.Plot, c draw.Canvas) {
	bare := *p
	bare.X.Label.Text, bare.Y.Label.Text = "", ""
	room := func(axis plot.Axis) vg.Length {
		return axis.Label.TextStyle.Height(axis.Label.Text) + axis.Label.Padding
	}
	inner := draw.Crop(c, room(p.Y), 0, room(p.X), 0)
	bare.Legend = plot.NewLegend()
	bare.Draw(inner)

	data := bare.DataCanvas(inner)
	p.Legend.Draw(data)
	middle := data.Center()
	style := p.X.Label.TextStyle
	style.XAlign, style.YAlign = draw.XCenter, draw.YBottom
	c.FillText(style, vg.Point{X: middle.X, Y: c.Min.Y}, p.X.Label.Text)
	style.YAlign, style.Rotation = draw.YTop, math.Pi/2
	c.FillText(style, vg.Point{X: c.Min.X, Y: middle.Y}, p.Y.Label.Text)
}

// Save writes path.png and path.pdf.
func (f Figure) Save(path string) (err error) {
	// gonum panics on data that it cannot scale, which must not cost a run its results.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("cannot draw %s: %v", path, cause)
		}
	}()
	raster := vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(f.Width, f.Height), vgimg.UseDPI(dotsPerInch))}
	if err := f.write(raster, path+".png"); err != nil {
		return err
	}
	return f.write(vgpdf.New(f.Width, f.Height), path+".pdf")
}

func (f Figure) write(canvas interface {
	vg.CanvasSizer
	io.WriterTo
}, path string) error {
	f.Draw(draw.Crop(draw.New(canvas), margin, -margin, margin, -margin))
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return fmt.Errorf("cannot draw %s: %w", path, err)
	}
	return os.WriteFile(path, file.Bytes(), 0o666)
}

// textStyle is the house lettering at a size in points.
func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.From(plot.DefaultFont, size), Handler: lettering{text.Plain{Fonts: font.DefaultCache}}}
}

// newPlot starts a plot in the house style, with its legend at the top right.
func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	restyle := func(s *text.Style, size vg.Length) {
		house := textStyle(size)
		s.Font, s.Handler = house.Font, house.Handler
	}
	restyle(&p.Title.TextStyle, 9)
	restyle(&p.Legend.TextStyle, 8)
	p.Legend.Top, p.Legend.ThumbnailWidth, p.Legend.Padding = true, 16, 2.5
	p.Legend.XOffs, p.Legend.YOffs = -3, -3
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		restyle(&axis.Label.TextStyle, 10)
		restyle(&axis.Tick.Label, 8)
		axis.Padding, axis.Label.Padding, axis.Tick.Length = 0, 3, 4
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	p.Add(frame{})
	return p
}

// frame closes the axes into a box.
type frame struct{}

func (frame) Plot(c draw.Canvas, p *plot.Plot) {
	c.StrokeLines(p.X.LineStyle, []vg.Point{c.Min, {X: c.Min.X, Y: c.Max.Y}, c.Max, {X: c.Max.X, Y: c.Min.Y}, c.Min})
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
