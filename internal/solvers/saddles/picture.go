package saddles

import (
	"slices"
	"sort"
)

const (
	pictureTimes      = 129 // odd, so that one row is at T/2
	mostPicturePoints = 192
	pictureBytes      = 32 * pictureTimes * mostPicturePoints // in a member's record, its result and its arrays
)

// Picture is z and z̄ on an even grid, with a row for each time. X and T rise.
type Picture struct {
	X, T    []float64
	Z, ZBar []float64
}

func (p problem) picturePoints() int { return int(min(p.sites(), mostPicturePoints)) }

// place is the site, not always whole, at a point of the picture. The points are
// symmetric about the chain's middle.
func (p problem) place(point int) float64 {
	return float64(point) * (p.sites() - 1) / float64(p.picturePoints()-1)
}

// downsample is w on the picture's grid, by linear interpolation.
func (p problem) downsample(f fields, times []float64) []float32 {
	sketch := make([]float32, 0, pictureTimes*p.picturePoints())
	for i := range pictureTimes {
		t := times[len(times)-1] * float64(i) / (pictureTimes - 1)
		row := min(max(sort.SearchFloat64s(times, t), 1), len(times)-1) - 1
		later := (t - times[row]) / (times[row+1] - times[row])
		for point := range p.picturePoints() {
			site := min(int(p.place(point)), f.sites-2)
			right := p.place(point) - float64(site)
			along := func(row int) float64 {
				pair := f.guess[row*f.sites+site:]
				return (1-right)*float64(pair[0]) + right*float64(pair[1])
			}
			sketch = append(sketch, float32((1-later)*along(row)+later*along(row+1)))
		}
	}
	return sketch
}

// Picture returns the fields, or false if the member has none: it did not
// converge, T is 0, or the job asked for no pictures.
func (r Result) Picture() (Picture, bool) {
	if len(r.sketch) == 0 {
		return Picture{}, false
	}
	p, points := r.problem, r.problem.picturePoints()
	f := fields{r.sketch, points}
	firstRow, shift, mirrored := 0, 0.0, r.X < 0
	if r.Observable == State {
		firstRow, shift, mirrored = pictureTimes/2, r.X, false
	}
	var picture Picture
	for point := range points {
		picture.X = append(picture.X, shift+p.place(point)-p.margin()+0.5)
		if mirrored {
			picture.X[point] *= -1
		}
	}
	if mirrored {
		slices.Reverse(picture.X)
	}
	for row := firstRow; row < pictureTimes; row++ {
		picture.T = append(picture.T, p.t*float64(row-firstRow)/(pictureTimes-1))
		for point := range points {
			z, w := f.at(row, point)
			if mirrored {
				z, w = f.at(row, points-1-point)
				z, w = dual(z), dual(w)
			}
			picture.Z, picture.ZBar = append(picture.Z, z), append(picture.ZBar, w)
		}
	}
	return picture, true
}
