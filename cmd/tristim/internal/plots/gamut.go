package plots

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/gamut"
)

// GamutSet is a gamut and the references to draw with it, under the light of a solid.
type GamutSet struct {
	Name       string
	Gamut      *gamut.Gamut
	References []gamut.Reference
	Solid      *gamut.Solid
	Adaptation colorimetry.Adaptation
}

type curve struct {
	name     string
	boundary gamut.Boundary
}

// Figures returns a*b* sections at the given lightnesses, C*L* sections, areas, efficiencies and a chromaticity diagram.
func (s GamutSet) Figures(lightnesses []int) (figures []*Figure) {
	curves := []curve{{name: s.Name, boundary: s.Gamut.Boundary()}}
	for _, reference := range s.References {
		curves = append(curves, curve{name: reference.Title, boundary: reference.Boundary(s.Solid, s.Adaptation)})
	}
	for _, lightness := range lightnesses {
		figures = append(figures, section(curves, lightness/gamut.LightnessStep-1))
	}
	adobe := colorimetry.AdobeRGB()
	toWhite := colorimetry.VonKries.Matrix(adobe.White.XYZ(1), s.Solid.White()).Mul(adobe.ToXYZ())
	for i, names := range [][2]string{{"R", "C"}, {"G", "M"}, {"B", "Y"}} {
		primary, secondary := colorimetry.XYZ{}, colorimetry.XYZ{1, 1, 1}
		primary[i], secondary[i] = 1, 0
		hue := func(rgb colorimetry.XYZ) float64 { return toWhite.Apply(rgb).Lab(s.Solid.White()).LCh()[2] }
		figures = append(figures, hueSection(curves, names, [2]float64{hue(primary), hue(secondary)}))
	}
	optimal := s.Solid.Boundary()
	return append(figures,
		againstLightness(newFigure("area", "Area of each section", "L*", "area in a*b* units"), curves, 5000, gamut.Boundary.Area),
		againstLightness(newFigure("efficiency", "Area efficiency", "L*", "% of the optimal colours' area"), surfaceLevels(curves), 10,
			func(b gamut.Boundary, level int) float64 { return 100 * b.Area(level) / optimal.Area(level) }),
		s.chromaticities())
}

func surfaceLevels(curves []curve) (cut []curve) {
	for _, c := range curves {
		cut = append(cut, curve{name: c.name, boundary: c.boundary[:gamut.SurfaceLevels]})
	}
	return cut
}

// trace draws the i-th curve through its points, broken where one is nil. The subject's points are marked, so that a lone one shows.
func (f *Figure) trace(i int, name string, points []*plotter.XY) {
	var run, all plotter.XYs
	for _, p := range append(points, nil) {
		if p != nil {
			run, all = append(run, *p), append(all, *p)
		} else if len(run) > 0 {
			f.line(name, run, lineStyle(i))
			name, run = "", nil
		}
	}
	if i == 0 {
		f.dots("", all, draw.CircleGlyph{}, i)
	}
}

func section(curves []curve, level int) *Figure {
	lightness := gamut.Lightness(level)
	f := newFigure(fmt.Sprintf("section-L%g", lightness), fmt.Sprintf("L* = %g", lightness), "a*", "b*")
	var widest float64
	for i, c := range curves {
		points := make([]*plotter.XY, gamut.Hues+1)
		for k := range points {
			if level < len(c.boundary) && c.boundary[level][k%gamut.Hues] > 0 {
				lab := c.boundary.Lab(level, k%gamut.Hues)
				points[k], widest = &plotter.XY{X: lab[1], Y: lab[2]}, max(widest, lab[1], -lab[1], lab[2], -lab[2])
			}
		}
		f.trace(i, c.name, points)
	}
	limit := reach(widest, 25)
	f.limit(-limit, limit, -limit, limit)
	f.equalAxes = true
	return f
}

// hueSection draws chroma against lightness, to the right at the first hue and to the left at the second.
func hueSection(curves []curve, names [2]string, hues [2]float64) *Figure {
	f := newFigure("section-"+names[0]+"-"+names[1], names[0]+"–"+names[1],
		fmt.Sprintf("← %s (%.0f°)      C*      %s (%.0f°) →", names[1], hues[1], names[0], hues[0]), "L*")
	var widest, lightest float64
	for i, c := range curves {
		var points []*plotter.XY
		for side, sign := range []float64{1, -1} {
			for level := range c.boundary {
				var p *plotter.XY
				if chroma := c.boundary.ChromaAt(level, hues[side]); chroma > 0 {
					p = &plotter.XY{X: sign * chroma, Y: gamut.Lightness(level)}
					widest, lightest = max(widest, chroma), max(lightest, p.Y)
				}
				points = append(points, p)
			}
			points = append(points, nil)
		}
		f.trace(i, c.name, points)
	}
	limit, top := reach(widest, 25), reach(max(lightest, 95), 20)
	f.limit(-limit, limit, 0, top)
	f.plot.X.Tick.Marker, f.equalAxes = unsignedTicks{}, true
	f.height = standardWidth * vg.Length(min(0.27+0.8*top/(2*limit), 1.5))
	return f
}

func againstLightness(f *Figure, curves []curve, step float64, value func(gamut.Boundary, int) float64) *Figure {
	var largest, lightest float64
	for i, c := range curves {
		points := make([]*plotter.XY, len(c.boundary))
		for level := range points {
			points[level] = &plotter.XY{X: gamut.Lightness(level), Y: value(c.boundary, level)}
			largest, lightest = max(largest, points[level].Y), max(lightest, points[level].X)
		}
		f.trace(i, c.name, points)
	}
	f.limit(0, reach(lightest, 10), 0, reach(largest, step))
	return f
}

// chromaticities draws the colour of each cell, the spectrum locus, and the references that have an outline.
func (s GamutSet) chromaticities() *Figure {
	f := newFigure("chromaticity", "CIE 1931 chromaticity", "x", "y")
	at := func(c colorimetry.XYZ) plotter.XY { return plotter.XY{X: c.XY()[0], Y: c.XY()[1]} }
	var cells, locus plotter.XYs
	for level := range s.Gamut.Levels() {
		for hue := range gamut.Hues {
			if c, ok := s.Gamut.At(level, hue); ok {
				cells = append(cells, at(c.Lab.XYZ(s.Solid.White())))
			}
		}
	}
	dots := &plotter.Scatter{XYs: cells, GlyphStyle: draw.GlyphStyle{Color: lineStyle(0).Color, Radius: 0.9, Shape: draw.CircleGlyph{}}}
	f.plot.Add(dots)
	f.legend = append(f.legend, legendEntry{name: s.Name, thumb: dots})
	for _, nm := range append(colorimetry.Grid(380, 700, 2), 380) {
		locus = append(locus, at(colorimetry.CIE1931.At(nm)))
	}
	f.line("spectrum locus", locus, draw.LineStyle{Color: color.Black, Width: 0.6})
	for i, reference := range s.References {
		if space := reference.Space; space != nil {
			m := s.Adaptation.Matrix(space.White.XYZ(1), s.Solid.White())
			r, g, b := at(m.Apply(space.Red.XYZ(1))), at(m.Apply(space.Green.XYZ(1))), at(m.Apply(space.Blue.XYZ(1)))
			f.line(reference.Title, plotter.XYs{r, g, b, r}, lineStyle(i+1))
		}
	}
	f.limit(0, 0.9, 0, 0.9)
	f.equalAxes = true
	return f
}
