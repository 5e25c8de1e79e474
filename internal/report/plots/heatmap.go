package plots

import (
	"image"
	"image/color"
	"math"
	"sort"
)

const heatPixels = 600 // on a side

// heatmap holds values from 0 to 1, with a row of len(x) for each y. x and y rise,
// perhaps unevenly, and each pixel takes the nearest value.
type heatmap struct{ x, y, values []float64 }

// fill covers the frame with a heat map, and gives it a colour bar.
func (p *panel) fill(label string, h heatmap) {
	p.heat, p.bar = &h, &colourBar{axis: newAxis(label), colour: heat}
	p.bar.span(0, 1)
	p.x.span(h.x[0], h.x[len(h.x)-1])
	p.y.span(h.y[0], h.y[len(h.y)-1])
}

// heat runs from near white to deep blue, and darkens steadily, so that it survives
// printing in grey. A missing value is grey.
func heat(value float64) color.RGBA {
	if math.IsNaN(value) {
		return color.RGBA{R: 160, G: 160, B: 160, A: 255}
	}
	return blend(value, 0xfffceb, 0xaadab9, 0x46aac3, 0x235fa5, 0x0f1e5a)
}

func (h *heatmap) image(xAxis, yAxis axis) image.Image {
	nearest := func(coordinates []float64, a axis, fraction float64) int {
		at := a.low + fraction*(a.high-a.low)
		return sort.Search(len(coordinates)-1, func(i int) bool { return coordinates[i]+coordinates[i+1] > 2*at })
	}
	return paint(heatPixels, func(x, y float64) color.RGBA {
		return heat(h.values[nearest(h.y, yAxis, y)*len(h.x)+nearest(h.x, xAxis, x)])
	})
}

// paint makes an image from the colours at fractions of its width and height.
func paint(width int, at func(x, y float64) color.RGBA) image.Image {
	pixels := image.NewRGBA(image.Rect(0, 0, width, heatPixels))
	for j := range heatPixels {
		for i := range width {
			pixels.SetRGBA(i, heatPixels-1-j, at((float64(i)+0.5)/float64(width), (float64(j)+0.5)/heatPixels))
		}
	}
	return pixels
}
