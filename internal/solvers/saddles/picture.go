package saddles

import (
	"math"
	"slices"
	"sort"

	"membrane/internal/solvers/region"
)

const (
	pictureTimes      = 129 // odd, so that one row is at T/2
	mostPicturePoints = 192
	sketchBytes       = 8 * pictureTimes * mostPicturePoints // a member's, at most
	pictureBytes      = 2 * sketchBytes                      // a row's
)

// Picture is z and z̄ on an even grid, with a row for each time. X and T rise.
// At the cuts z starts as 1 inside an interval, or on the right of a single cut.
type Picture struct {
	X, T    []float64
	Z, ZBar []float64
}

func (p problem) picturePoints() int { return int(max(2, min(p.sites(), mostPicturePoints))) }

// between interpolates among count values at a place, which need not be whole.
func between(value func(i int) float64, count int, place float64) float64 {
	place = max(0, min(place, float64(count-1)))
	i := int(place)
	share := place - float64(i)
	return float64((1-share)*value(i)) + float64(share*value(min(i+1, count-1)))
}

// downsample is the sketch: w, and then back if the problem has two passes, at
// even times and at points from the first site to the last.
func (p problem) downsample(f *fields) []float32 {
	points := p.picturePoints()
	sketch := make([]float32, 0, p.passes()*pictureTimes*points)
	for _, history := range [][]float32{f.w, f.back}[:p.passes()] {
		for i := range pictureTimes {
			t := f.times[len(f.times)-1] * float64(i) / (pictureTimes - 1)
			row := min(max(sort.SearchFloat64s(f.times, t), 1), len(f.times)-1) - 1
			later := (t - f.times[row]) / (f.times[row+1] - f.times[row])
			for point := range points {
				place := float64(point) * (p.sites() - 1) / float64(points-1)
				sketch = append(sketch, float32(between(func(step int) float64 {
					return between(func(site int) float64 { return f.value(history, row+step, site) }, f.chain, place)
				}, 2, later)))
			}
		}
	}
	return sketch
}

// span is the places of the piece's first and last sites on the chain.
func (q piece) span() (from, to float64) {
	if from = q.origin + 0.5; q.mirrored {
		from -= q.sites()
	}
	return from, from + q.sites() - 1
}

// reader gives z and w in a row of the picture, at a place on the chain.
func (q piece) reader(sketch []float32) func(row int, x float64) (z, w float64) {
	points := q.picturePoints()
	g := grid{chain: points, band: points, firstW: make([]int, pictureTimes)}
	f := q.fields(g, sketch, sketch[len(sketch)-pictureTimes*points:])
	from, to := q.span()
	return func(row int, x float64) (z, w float64) {
		place := (x - from) / max(1, to-from) * float64(points-1)
		if q.mirrored {
			place = float64(points-1) - place
		}
		if q.reversed {
			row = pictureTimes - 1 - row
		}
		z = between(func(i int) float64 { return f.z(row, i) }, points, place)
		w = between(func(i int) float64 { return f.value(f.w, row, i) }, points, place)
		if q.reversed {
			z, w = w, z
		}
		if q.dual {
			z, w = dual(z), dual(w)
		}
		return z, w
	}
}

// Pictured reports whether the row has fields to show. It has none if it did not
// converge, T is 0, or its region is the whole chain or none.
func (r Result) Pictured() bool { return !r.Status.Failed() && r.T > 0 && len(r.pieces) > 0 }

// Axes are the places and times of the row's picture. The places reach as far as
// the fields differ from their ground states.
func (r Result) Axes() (places, times []float64) {
	from, _ := r.pieces[0].span()
	_, to := r.pieces[len(r.pieces)-1].span()
	points, rows := int(min(to-from+1, mostPicturePoints)), pictureTimes
	var cut float64
	if r.Observable == region.State {
		cut, rows = r.X, rows-pictureTimes/2
	}
	for point := range points {
		places = append(places, cut+float64(point)*(to-from)/float64(max(1, points-1))+(from-cut))
	}
	for row := range rows {
		times = append(times, r.pieces[0].t*float64(row)/(pictureTimes-1))
	}
	return places, times
}

// Picture returns the fields, or nothing if the row is not Pictured or the job kept none.
func (r Result) Picture() (picture Picture) {
	if !r.Pictured() || r.sketches[0] == nil {
		return picture
	}
	picture.X, picture.T = r.Axes()
	points, firstRow := len(picture.X), pictureTimes-len(picture.T)
	// Two pieces are an interval's two sides, and each is 1 where the other is not.
	picture.Z = slices.Repeat([]float64{math.Inf(1)}, len(picture.T)*points)
	picture.ZBar = slices.Clone(picture.Z)
	for i, piece := range r.pieces {
		read := piece.reader(r.sketches[i])
		for cell := range picture.Z {
			z, w := read(firstRow+cell/points, picture.X[cell%points])
			picture.Z[cell], picture.ZBar[cell] = min(picture.Z[cell], z), min(picture.ZBar[cell], w)
		}
	}
	return picture
}
