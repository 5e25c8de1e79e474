package plots

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// Rate is one contender's speed on one workload.
type Rate struct {
	Workload, Contender string
	PerSecond           float64
}

// Speeds draws a row for each workload, with a mark at each contender's rate.
func Speeds(rates []Rate) Figure {
	p := newPanel("site updates, or replicas × sites × time, per second", "", "")
	var contenders []string
	marks := map[string][]point{}
	for _, r := range rates {
		if !slices.Contains(contenders, r.Contender) {
			contenders = append(contenders, r.Contender)
		}
		if rows := len(p.y.ticks); rows == 0 || p.y.ticks[rows-1].Label != r.Workload {
			row := -float64(rows)
			p.y.ticks = append(p.y.ticks, plot.Tick{Value: row, Label: r.Workload})
			p.guide("", grey().dotted(), point{x: 1, y: row}, point{x: 1e20, y: row}).line.Width = 0.2
		}
		marks[r.Contender] = append(marks[r.Contender], point{x: r.PerSecond, y: 1 - float64(len(p.y.ticks))})
	}
	for i, name := range contenders {
		p.marks(name, style{nth(i % mostNamed).colour, (i + i/mostNamed) % mostNamed}, marks[name])
	}
	p.x.log, p.width, p.height = true, 2*columnWidth, 4.5*vg.Millimeter*vg.Length(len(p.y.ticks))
	p.y.span(0.4-float64(len(p.y.ticks)), 0.6)
	return figure(p)
}
