package plots

import (
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas draws text beyond ASCII as outlines, because vgpdf would garble it.
type pdfCanvas struct{ *vgpdf.Canvas }

func newPDF(width, height vg.Length) pdfCanvas {
	canvas := vgpdf.New(width, height)
	canvas.EmbedFonts(true)
	return pdfCanvas{canvas}
}

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, text)
		return
	}
	const pixelsPerEm = 1024
	scale := face.Font.Size / vg.Length(fixed.I(pixelsPerEm))
	var outline vg.Path
	for _, r := range text {
		place := func(p fixed.Point26_6) vg.Point {
			return at.Add(vg.Point{X: scale * vg.Length(p.X), Y: -scale * vg.Length(p.Y)})
		}
		// A glyph that the font lacks is drawn as its box, and one that cannot be read is left out.
		index, _ := face.Face.GlyphIndex(nil, r)
		segments, _ := face.Face.LoadGlyph(nil, index, fixed.I(pixelsPerEm), nil)
		var pen vg.Point
		for _, s := range segments {
			a, b := place(s.Args[0]), place(s.Args[1])
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				outline.Move(a)
				pen = a
			case sfnt.SegmentOpQuadTo:
				outline.CubeTo(pen.Add(a.Sub(pen).Scale(2.0/3)), b.Add(a.Sub(b).Scale(2.0/3)), b)
				pen = b
			default: // TrueType has lines and quadratics only
				outline.Line(a)
				pen = a
			}
		}
		at.X += face.Width(string(r))
	}
	c.Fill(outline)
}
