package plots

import (
	"image"
	"image/color"
	"math"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	heatPixels     = 600 // on a side
	colourBarWidth = 17 * vg.Millimeter
)

// heatScale maps values to colours.
type heatScale struct{ low, high float64 }

// at runs from near white to deep blue, and darkens steadily, so that it survives
// printing in grey. A missing value is grey.
func (s heatScale) at(value float64) color.RGBA {
	if math.IsNaN(value) {
		return color.RGBA{R: 160, G: 160, B: 160, A: 255}
	}
	stops := [...][3]float64{{255, 252, 235}, {170, 218, 185}, {70, 170, 195}, {35, 95, 165}, {15, 30, 90}}
	place := min(max((value-s.low)/(s.high-s.low), 0), 1) * float64(len(stops)-1)
	stop := min(int(place), len(stops)-2)
	channel := func(c int) uint8 {
		return uint8(stops[stop][c] + (place-float64(stop))*(stops[stop+1][c]-stops[stop][c]))
	}
	return color.RGBA{R: channel(0), G: channel(1), B: channel(2), A: 255}
}

// addHeatmap fills the plot with values, which have a row of len(x) for each y.
// x and y rise, perhaps unevenly; each pixel takes the nearest value. Add it
// before any curve, and set the axes' ranges last.
func addHeatmap(p *plot.Plot, x, y, values []float64, scale heatScale) {
	left, right, columns := nearest(x)
	bottom, top, rows := nearest(y)
	pixels := image.NewRGBA(image.Rect(0, 0, heatPixels, heatPixels))
	for j, row := range rows {
		for i, column := range columns {
			pixels.SetRGBA(i, heatPixels-1-j, scale.at(values[row*len(x)+column]))
		}
	}
	p.Add(plotter.NewImage(pixels, left, bottom, right, top), frame{})
}

// nearest gives an axis its range, and each pixel the index of the nearest coordinate.
func nearest(coordinates []float64) (from, to float64, indices []int) {
	from, to = coordinates[0], coordinates[len(coordinates)-1]
	if from == to {
		from, to = from-0.5, to+0.5
	}
	for pixel := range heatPixels {
		at := from + (to-from)*(float64(pixel)+0.5)/heatPixels
		indices = append(indices, sort.Search(len(coordinates)-1, func(i int) bool { return coordinates[i]+coordinates[i+1] > 2*at }))
	}
	return from, to, indices
}

// heatPanels sets heat maps side by side, with one colour bar on their right.
func heatPanels(label string, scale heatScale, panels ...*plot.Plot) Figure {
	var values []float64
	for i := range heatPixels {
		values = append(values, scale.low+(scale.high-scale.low)*float64(i)/(heatPixels-1))
	}
	// Blank lettering makes the bar as tall as the maps.
	bar := newPlot(" ", label)
	if panels[0].Title.Text != "" {
		bar.Title.Text = " "
	}
	addHeatmap(bar, []float64{0}, values, values, scale)
	bar.X.Tick.Marker = plot.ConstantTicks{{Label: " "}}
	bar.X.Tick.Color = color.Transparent

	maps := Panels(panels...)
	return Figure{maps.Width + colourBarWidth + margin, maps.Height, func(c draw.Canvas) {
		maps.Draw(draw.Crop(c, 0, -colourBarWidth-margin, 0, 0))
		drawPlot(bar, draw.Crop(c, c.Size().X-colourBarWidth, 0, 0, 0))
	}}
}
