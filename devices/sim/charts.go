package sim

import (
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// ChartPlacement says where a chart of the "charts" scene lies in the first filter's image.
type ChartPlacement struct {
	// Layout is "colorchecker24", or rows x columns.
	Layout string
	// Corners are the centres of the corner patches, clockwise from patch 1.
	Corners []raster.Point
	// Centres are those of all patches, row by row.
	Centres []raster.Point
}

// Charts returns the charts of the "charts" scene: a ColorChecker, and a 5x8 chart of saturated chips.
func (r *Rig) Charts() []ChartPlacement {
	var placements []ChartPlacement
	for _, c := range charts {
		var centres []raster.Point
		for i := range c.rows * c.columns {
			centres = append(centres, r.view.toImage(c.project(c.patch(i))))
		}
		last := len(centres) - 1
		corners := []raster.Point{centres[0], centres[c.columns-1], centres[last], centres[last-c.columns+1]}
		placements = append(placements, ChartPlacement{c.layout, corners, centres})
	}
	return placements
}

// chart is a grid of patches on a board. Its own coordinates are in patch pitches from its centre.
type chart struct {
	layout         string
	rows, columns  int
	centre         vec
	pitch, degrees float64
	// tilt is the relative growth of the distance from the camera for each pitch along the chart's axes.
	tilt    vec
	board   material
	patches func() []material
}

var charts = []chart{
	{"colorchecker24", 4, 6, vec{245, 175}, 64, -3.5, vec{0.012, -0.008}, grey(0.025), colorCheckerPatches},
	{"5x8", 5, 8, vec{555, 452}, 47, 1.5, vec{-0.004, -0.005}, grey(0.55), saturatedChips},
}

// patch returns the centre of a patch in the chart's coordinates.
func (c chart) patch(i int) vec {
	return vec{float64(i%c.columns) - float64(c.columns-1)/2, float64(i/c.columns) - float64(c.rows-1)/2}
}

// project takes the chart's coordinates to the stage, in perspective.
func (c chart) project(p vec) vec {
	along := heading(c.degrees)
	turned := along.times(p.x).plus(along.across().times(p.y))
	return c.centre.plus(turned.times(c.pitch / (1 + c.tilt.dot(p))))
}

// quad projects the rectangle that reaches dx and dy either side of p.
func (c chart) quad(p vec, dx, dy float64) outline {
	corner := func(x, y float64) vec { return c.project(p.plus(vec{x, y})) }
	return polygon(corner(-dx, -dy), corner(dx, -dy), corner(dx, dy), corner(-dx, dy))
}

func chartsSet() set {
	const halfPatch, margin = 0.42, 0.2
	var s set
	s.flat(everywhere(), grey(0.18))
	for _, c := range charts {
		dx, dy := float64(c.columns)/2+margin, float64(c.rows)/2+margin
		s.shadow(c.quad(vec{0.08, 0.1}, dx+0.08, dy+0.08), 10)
		s.flat(c.quad(vec{}, dx, dy), c.board)
		for i, m := range c.patches() {
			s.flat(c.quad(c.patch(i), halfPatch, halfPatch), m)
		}
	}
	s.plate()
	return s
}

func colorCheckerPatches() []material {
	_, reflectances := colorimetry.ColorChecker()
	patches := make([]material, len(reflectances))
	for i, reflectance := range reflectances {
		patches[i] = matt(reflectance.At)
	}
	return patches
}

// saturatedChips are rows of every other hue: two rows bright, two deep and one light.
func saturatedChips() []material {
	rows := []struct {
		firstHue  int
		low, high float64
	}{{0, 0.04, 0.8}, {1, 0.04, 0.8}, {0, 0.03, 0.38}, {1, 0.03, 0.38}, {0, 0.18, 0.84}}
	var chips []material
	for _, row := range rows {
		for hue := row.firstHue; hue < len(hues); hue += 2 {
			chips = append(chips, hues[hue].between(row.low, row.high))
		}
	}
	return chips
}
