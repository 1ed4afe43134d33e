package plots

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/gamut"
)

// Gamut is a boundary with its name for the legend. The first of a figure's is its subject.
type Gamut struct {
	Name     string
	Boundary gamut.Boundary
}

// Section draws the a*b* polygons of gamuts at one level.
func Section(gamuts []Gamut, level int) *Figure {
	lightness := gamut.Lightness(level)
	f := newFigure(fmt.Sprintf("section-L%g", lightness), fmt.Sprintf("L* = %g", lightness), "a*", "b*")
	var widest float64
	for i, g := range gamuts {
		if level >= len(g.Boundary) {
			continue
		}
		points := make(plotter.XYs, gamut.Hues+1)
		for k := range points {
			lab := colorimetry.LCh{lightness, g.Boundary[level][k%gamut.Hues], float64(k * gamut.HueStep)}.Lab()
			points[k] = plotter.XY{X: lab[1], Y: lab[2]}
			widest = max(widest, lab[1], -lab[1], lab[2], -lab[2])
		}
		f.line(g.Name, points, lineStyle(i))
	}
	limit := reach(widest, 25)
	f.limit(-limit, limit, -limit, limit)
	f.equalAxes = true
	return f
}

// Areas draws each gamut's area against lightness.
func Areas(gamuts []Gamut) *Figure {
	f := newFigure("area", "Area of each section", "L*", "area in a*b* units")
	var largest, lightest float64
	for i, g := range gamuts {
		points := make(plotter.XYs, len(g.Boundary))
		for level := range points {
			points[level] = plotter.XY{X: gamut.Lightness(level), Y: g.Boundary.Area(level)}
			largest, lightest = max(largest, points[level].Y), max(lightest, points[level].X)
		}
		f.line(g.Name, slices.Clip(points), lineStyle(i))
	}
	f.limit(0, reach(lightest, 10), 0, reach(largest, 5000))
	return f
}

// GamutFigures returns the usual figures: sections at L* 20, 50 and 80, and the areas.
func GamutFigures(gamuts []Gamut) []*Figure {
	return []*Figure{Section(gamuts, 3), Section(gamuts, 9), Section(gamuts, 15), Areas(gamuts)}
}
