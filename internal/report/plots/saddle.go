package plots

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/vg/draw"

	"membrane/internal/solvers/saddles"
)

// SaddleFields shows z and z̄ over space and time, with both walls on each. The
// walls run side by side in a bound membrane, and far apart as free fronts. The
// result must have a picture.
func SaddleFields(r saddles.Result) Figure {
	picture := r.Picture()
	title := fmt.Sprintf("%s, $X$ = %s, $T$ = %s", titleOfK(r.K), number(r.X), number(r.T))
	if r.Width > 0 {
		title += ", width " + number(float64(r.Width))
	}
	field := func(name string, values []float64) *panel {
		p := newPanel("site", "$t$", title)
		p.fill(name, heatmap{picture.X, picture.T, values})
		addWalls(p, "wall of $z$", nth(1).solid(), picture, picture.Z)
		addWalls(p, "wall of $~z$", nth(4).dashed(), picture, picture.ZBar)
		return p
	}
	return figure(field("$z$", picture.Z), field("$~z$", picture.ZBar))
}

// addWalls follows the points where a field's angle rises through π/4, and where it
// falls, for as long as each is there.
func addWalls(p *panel, label string, line draw.LineStyle, picture saddles.Picture, field []float64) {
	const middle = math.Sqrt2 - 1
	x := picture.X
	for _, way := range []float64{1, -1} {
		var path []point
		for row, t := range picture.T {
			values, found := field[row*len(x):][:len(x)], false
			for i := 1; i < len(x) && !found; i++ {
				if found = way*values[i-1] < way*middle && way*values[i] >= way*middle; found {
					back := (values[i] - middle) / (values[i] - values[i-1])
					path = append(path, point{x: x[i] - back*(x[i]-x[i-1]), y: t})
				}
			}
			if !found || row == len(picture.T)-1 {
				p.guide("", line, path...)
				path = nil
			}
		}
	}
	p.guide(label, line)
}
