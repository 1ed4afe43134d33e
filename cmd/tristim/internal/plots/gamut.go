package plots

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/hull"
	"github.com/tristim/tristim/pipeline/gamut"
)

// Subject is a gamut to draw: its hull as a line, and its cells as points.
type Subject struct {
	Name  string
	Gamut *gamut.Gamut
	Hull  *hull.Hull
}

// GamutSet is one or more gamuts and the references to draw with them, under the light of a solid.
type GamutSet struct {
	Subjects   []Subject
	References []gamut.Reference
	Solid      *gamut.Solid
	Adaptation colorimetry.Adaptation
	Observer   colorimetry.Observer
}

// curve is a reference's.
type curve struct {
	name     string
	style    draw.LineStyle
	boundary gamut.Boundary
}

// SubjectColour returns the colour of the i-th subject.
func SubjectColour(i int) color.RGBA {
	colours := []color.RGBA{
		{R: 170, G: 20, B: 40, A: 255}, {R: 240, G: 160, A: 255}, {R: 70, G: 180, B: 235, A: 255},
		{R: 100, G: 40, B: 170, A: 255}, {R: 110, G: 190, B: 60, A: 255}, {R: 235, G: 120, B: 190, A: 255},
	}
	return colours[i%len(colours)]
}

// Figures returns a*b* sections at the given lightnesses, C*L* sections, areas, efficiencies and a chromaticity diagram.
func (s GamutSet) Figures(lightnesses []int) (figures []*Figure) {
	var curves []curve
	for i, reference := range s.References {
		curves = append(curves, curve{name: reference.Title, style: lineStyle(i + 1), boundary: reference.Boundary(s.Solid, s.Adaptation)})
	}
	for _, lightness := range lightnesses {
		figures = append(figures, s.section(curves, lightness/gamut.LightnessStep-1))
	}
	adobe := colorimetry.AdobeRGB()
	toWhite := colorimetry.VonKries.Matrix(adobe.White.XYZ(1), s.Solid.White()).Mul(adobe.ToXYZ())
	for i, names := range [][2]string{{"R", "C"}, {"G", "M"}, {"B", "Y"}} {
		primary, secondary := colorimetry.XYZ{}, colorimetry.XYZ{1, 1, 1}
		primary[i], secondary[i] = 1, 0
		hue := func(rgb colorimetry.XYZ) float64 { return toWhite.Apply(rgb).Lab(s.Solid.White()).LCh()[2] }
		figures = append(figures, s.hueSection(curves, names, [2]float64{hue(primary), hue(secondary)}))
	}
	optimal := s.Solid.Boundary()
	area := newFigure("area", "Area of each section", "L*", "area in a*b* units")
	s.againstLightness(area, curves, math.MaxInt, 5000, func(int) float64 { return 1 })
	efficiency := newFigure("efficiency", "Area efficiency", "L*", "% of the optimal colours' area")
	s.againstLightness(efficiency, curves, gamut.SurfaceLevels, 10, func(level int) float64 { return 100 / optimal.Area(level) })
	return append(figures, area, efficiency, s.chromaticities())
}

// drawing is a figure that keeps the greatest distance of its points from each axis.
type drawing struct {
	*Figure
	widest, highest float64
}

func (d *drawing) include(points plotter.XYs) {
	for _, p := range points {
		d.widest, d.highest = max(d.widest, math.Abs(p.X)), max(d.highest, math.Abs(p.Y))
	}
}

// trace draws a reference through its points, broken where one is nil.
func (d *drawing) trace(c curve, points []*plotter.XY) {
	var run plotter.XYs
	for _, p := range append(points, nil) {
		if p != nil {
			run = append(run, *p)
		} else if len(run) > 0 {
			d.include(run)
			d.line(c.name, run, c.style)
			c.name, run = "", nil
		}
	}
}

// subject draws the lines of the i-th subject's hull and the points of its cells. It is in the legend even if it has none.
func (d *drawing) subject(i int, name string, cells plotter.XYs, lines ...plotter.XYs) {
	glyphs := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}}
	style := draw.LineStyle{Color: SubjectColour(i), Width: 1.4}
	for _, line := range lines {
		if len(line) > 0 {
			d.include(line)
			d.line("", line, style)
		}
	}
	d.include(cells)
	dots := &plotter.Scatter{XYs: cells, GlyphStyle: draw.GlyphStyle{Color: style.Color, Radius: 1.5, Shape: glyphs[i%len(glyphs)]}}
	d.plot.Add(dots)
	d.legend = append(d.legend,
		legendEntry{name: name, thumb: &plotter.Line{LineStyle: style}}, legendEntry{name: "its cells", thumb: dots})
}

// closed returns the line round a polygon, with its first coordinate multiplied by a sign.
func closed(polygon hull.Polygon, sign float64) (line plotter.XYs) {
	for _, corner := range polygon {
		line = append(line, plotter.XY{X: sign * corner[0], Y: corner[1]})
	}
	return append(line, line[:min(len(line), 1)]...)
}

func (s GamutSet) section(curves []curve, level int) *Figure {
	lightness := gamut.Lightness(level)
	d := drawing{Figure: newFigure(fmt.Sprintf("section-L%g", lightness), fmt.Sprintf("L* = %g", lightness), "a*", "b*")}
	for i, subject := range s.Subjects {
		var cells plotter.XYs
		for hue := range gamut.Hues {
			if c, ok := subject.Gamut.At(level, hue); ok {
				cells = append(cells, plotter.XY{X: c.Lab[1], Y: c.Lab[2]})
			}
		}
		d.subject(i, subject.Name, cells, closed(subject.Hull.Section(lightness), 1))
	}
	for _, c := range curves {
		points := make([]*plotter.XY, gamut.Hues+1)
		for k := range points {
			if level < len(c.boundary) && c.boundary[level][k%gamut.Hues] > 0 {
				lab := c.boundary.Lab(level, k%gamut.Hues)
				points[k] = &plotter.XY{X: lab[1], Y: lab[2]}
			}
		}
		d.trace(c, points)
	}
	limit := reach(max(d.widest, d.highest), 25)
	d.limit(-limit, limit, -limit, limit)
	d.equalAxes = true
	return d.Figure
}

// hueSection draws chroma against lightness, to the right at the first hue and to the left at the second.
func (s GamutSet) hueSection(curves []curve, names [2]string, hues [2]float64) *Figure {
	d := drawing{Figure: newFigure("section-"+names[0]+"-"+names[1], names[0]+"–"+names[1],
		fmt.Sprintf("← %s (%.0f°)      C*      %s (%.0f°) →", names[1], hues[1], names[0], hues[0]), "L*")}
	signs := [2]float64{1, -1}
	for i, subject := range s.Subjects {
		var cells plotter.XYs
		var lines []plotter.XYs
		for side, sign := range signs {
			for level := range subject.Gamut.Levels() {
				if c, ok := subject.Gamut.At(level, int(hues[side]/gamut.HueStep+0.5)%gamut.Hues); ok {
					cells = append(cells, plotter.XY{X: sign * c.Chroma(), Y: c.Lab[0]})
				}
			}
			half := subject.Hull.Meridian(hues[side]*math.Pi/180).LeftOf(hull.Flat{0, 1}, hull.Flat{})
			lines = append(lines, offAxis(closed(half, sign))...)
		}
		d.subject(i, subject.Name, cells, lines...)
	}
	for _, c := range curves {
		var points []*plotter.XY
		for side, sign := range signs {
			for level := range c.boundary {
				var p *plotter.XY
				if chroma := c.boundary.ChromaAt(level, hues[side]); chroma > 0 {
					p = &plotter.XY{X: sign * chroma, Y: gamut.Lightness(level)}
				}
				points = append(points, p)
			}
			points = append(points, nil)
		}
		d.trace(c, points)
	}
	limit, top := reach(d.widest, 25), reach(max(d.highest, 95), 20)
	d.limit(-limit, limit, 0, top)
	d.plot.X.Tick.Marker = unsignedTicks{}
	d.equalAxes = true
	d.height = standardWidth * vg.Length(min(0.27+0.8*top/(2*limit), 1.5))
	return d.Figure
}

// offAxis breaks a line where it runs along the grey axis, on which the two halves of a section meet.
func offAxis(line plotter.XYs) (parts []plotter.XYs) {
	const rounding = 1e-6
	start := 0
	for i := 1; i < len(line); i++ {
		if math.Abs(line[i-1].X) < rounding && math.Abs(line[i].X) < rounding {
			parts = append(parts, line[start:i])
			start = i
		}
	}
	return append(parts, line[start:])
}

// againstLightness draws the area of up to so many levels, each times its scale. step is that of the highest tick.
func (s GamutSet) againstLightness(f *Figure, curves []curve, levels int, step float64, scale func(level int) float64) {
	d := drawing{Figure: f}
	at := func(level int, area float64) plotter.XY {
		return plotter.XY{X: gamut.Lightness(level), Y: scale(level) * area}
	}
	for i, subject := range s.Subjects {
		var cells, sections plotter.XYs
		boundary := subject.Gamut.Boundary()
		for level := range min(len(boundary), levels) {
			cells = append(cells, at(level, boundary.Area(level)))
			sections = append(sections, at(level, subject.Hull.Section(gamut.Lightness(level)).Area()))
		}
		d.subject(i, subject.Name, cells, sections)
	}
	for _, c := range curves {
		var points []*plotter.XY
		for level := range c.boundary {
			points = append(points, new(at(level, c.boundary.Area(level))))
		}
		d.trace(c, points)
	}
	f.limit(0, reach(d.widest, 10), 0, reach(d.highest, step))
}

// chromaticities draws the colour of each cell, the spectrum locus, and the references that have an outline.
func (s GamutSet) chromaticities() *Figure {
	f := newFigure("chromaticity", "CIE 1931 chromaticity", "x", "y")
	at := func(c colorimetry.XYZ) plotter.XY { return plotter.XY{X: c.XY()[0], Y: c.XY()[1]} }
	for i, subject := range s.Subjects {
		var cells plotter.XYs
		for level := range subject.Gamut.Levels() {
			for hue := range gamut.Hues {
				if c, ok := subject.Gamut.At(level, hue); ok {
					cells = append(cells, at(c.Lab.XYZ(s.Solid.White())))
				}
			}
		}
		dots := &plotter.Scatter{XYs: cells, GlyphStyle: draw.GlyphStyle{Color: SubjectColour(i), Radius: 0.9, Shape: draw.CircleGlyph{}}}
		f.plot.Add(dots)
		f.legend = append(f.legend, legendEntry{name: subject.Name, thumb: dots})
	}
	var locus plotter.XYs
	for _, nm := range append(colorimetry.Grid(380, 700, 2), 380) {
		locus = append(locus, at(s.Observer.At(nm)))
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
