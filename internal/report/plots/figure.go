// Package plots draws the product's figures in one style, sized for a journal's
// column. Labels may hold formulas such as "$v/v_c$"; see lettering.
package plots

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

const (
	columnWidth = 86 * vg.Millimeter
	frameHeight = 50 * vg.Millimeter
	margin      = 2 * vg.Millimeter
	dotsPerInch = 300
)

// Figure is panels side by side, which can be written as PNG and PDF.
type Figure struct{ panels []*panel }

// figure leaves out a panel with a single dot, which says no more than the table.
func figure(panels ...*panel) Figure {
	return Figure{slices.DeleteFunc(panels, func(p *panel) bool { return p.heat == nil && len(p.data()) < 2 })}
}

// Save writes path.png and path.pdf, or nothing if there is nothing to show.
func (f Figure) Save(path string) error {
	if len(f.panels) == 0 {
		return nil
	}
	var width, above vg.Length
	for _, p := range f.panels {
		if err := p.layOut(); err != nil {
			return fmt.Errorf("cannot draw %s: %w", path, err)
		}
		width, above = width+p.width, max(above, p.above)
	}
	height := below + f.panels[0].height + above
	write := func(name string, canvas interface {
		vg.CanvasSizer
		io.WriterTo
	}) error {
		c := draw.New(canvas)
		for _, p := range f.panels {
			p.draw(c)
			c.Min.X += p.width
		}
		var file bytes.Buffer
		if _, err := canvas.WriteTo(&file); err != nil {
			return fmt.Errorf("cannot draw %s: %w", name, err)
		}
		return os.WriteFile(name, file.Bytes(), 0o666)
	}
	if err := write(path+".png", vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}); err != nil {
		return err
	}
	return write(path+".pdf", vgpdf.New(width, height))
}
