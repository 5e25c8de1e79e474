package plots

import (
	"image/color"
	"unicode"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// lettering sets one line of text as outlines, because gonum's PDF canvas has no
// Greek and its LaTeX no subscripts. Between dollar signs, lone letters are
// italic, _x and _{xy} are subscripts, ^x and ^{xy} superscripts, and ~x has a bar.
type lettering struct{ text.Plain }

// lettered is the house style of text, at a size in points.
func lettered(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.From(plot.DefaultFont, size), Handler: lettering{text.Plain{Fonts: font.DefaultCache}}}
}

func letter(c draw.Canvas, line string, size vg.Length, at vg.Point, x text.XAlignment, y text.YAlignment) {
	style := lettered(size)
	style.XAlign, style.YAlign = x, y
	c.FillText(style, at, line)
}

type glyph struct {
	symbol      rune
	italic, bar bool
	level       int // −1 for a subscript, 1 for a superscript
}

func parseLettering(line string) []glyph {
	var glyphs []glyph
	var next glyph
	var formula, grouped bool
	symbols := []rune(line)
	latin := func(i int) bool {
		return i >= 0 && i < len(symbols) && symbols[i] < unicode.MaxASCII && unicode.IsLetter(symbols[i])
	}
	for i, symbol := range symbols {
		switch {
		case symbol == '$':
			formula = !formula
		case formula && symbol == '_':
			next.level = -1
		case formula && symbol == '^':
			next.level = 1
		case formula && symbol == '~':
			next.bar = true
		case formula && (symbol == '{' || symbol == '}'):
			if grouped = symbol == '{'; !grouped {
				next.level = 0
			}
		default:
			inWord := latin(i) && (latin(i-1) || latin(i+1))
			next.symbol = symbol
			next.italic = formula && !inWord && (latin(i) || unicode.IsLower(symbol))
			glyphs = append(glyphs, next)
			if next.bar = false; !grouped {
				next.level = 0
			}
		}
	}
	return glyphs
}

// outline returns the line's shape, from the left end of its baseline, and its width.
func (l lettering) outline(line string, base font.Font) (path vg.Path, width vg.Length) {
	var buffer sfnt.Buffer
	for _, g := range parseLettering(line) {
		style, size, rise := base, base.Size, vg.Length(0)
		if g.italic {
			style.Style = xfont.StyleItalic
		}
		if g.level != 0 {
			size, rise = 0.72*size, size*vg.Length(0.1+0.28*float64(g.level))
		}
		face := l.Fonts.Lookup(style, size)
		em := fixed.I(int(face.Face.UnitsPerEm()))
		place := func(p fixed.Point26_6) vg.Point {
			return vg.Point{X: width + size*vg.Length(p.X)/vg.Length(em), Y: rise - size*vg.Length(p.Y)/vg.Length(em)}
		}
		// The font is built in, and a missing symbol is drawn as an empty box.
		index, _ := face.Face.GlyphIndex(&buffer, g.symbol)
		segments, _ := face.Face.LoadGlyph(&buffer, index, em, nil)
		trace(&path, segments, place)
		advance := face.Width(string(g.symbol))
		if g.bar {
			corner := vg.Point{X: width + 0.1*size, Y: rise + 0.55*size}
			path = append(path, vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: advance, Y: 0.045 * size})}.Path()...)
		}
		width += advance
		if g.italic {
			width += 0.04 * size
		}
	}
	return path, width
}

// trace appends a TrueType outline, with its quadratic arcs as the cubics of PDF.
func trace(path *vg.Path, segments sfnt.Segments, place func(fixed.Point26_6) vg.Point) {
	var pen vg.Point
	for _, segment := range segments {
		to := place(segment.Args[0])
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(to)
		case sfnt.SegmentOpQuadTo:
			control := to.Scale(2.0 / 3)
			to = place(segment.Args[1])
			path.CubeTo(control.Add(pen.Scale(1.0/3)), control.Add(to.Scale(1.0/3)), to)
		default:
			path.Line(to)
		}
		pen = to
	}
}

// Box implements text.Handler.
func (l lettering) Box(line string, base font.Font) (width, height, depth vg.Length) {
	_, width = l.outline(line, base)
	extents := l.Extents(base)
	return width, extents.Ascent, extents.Descent
}

// Draw implements text.Handler.
func (l lettering) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	path, width := l.outline(line, style.Font)
	if len(path) == 0 {
		return
	}
	c.Push()
	defer c.Pop()
	c.Translate(at)
	c.Rotate(style.Rotation)
	baseline := style.Height(line)*vg.Length(style.YAlign) + style.Font.Size - l.Extents(style.Font).Ascent
	c.Translate(vg.Point{X: width * vg.Length(style.XAlign), Y: baseline})
	c.SetColor(style.Color)
	c.Fill(path)
}
