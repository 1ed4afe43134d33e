package plots

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tristim/tristim/capture/camera"
)

// Camera draws what was measured of a camera's response curve and glare.
func Camera(c *camera.Camera) (figures []*Figure) {
	if c.Response != nil {
		figures = append(figures, response(c.Response))
	}
	glaring := slices.DeleteFunc(slices.Clone(c.Filters), func(f camera.Filter) bool { return !f.Glare.Found() })
	if len(glaring) > 0 {
		figures = append(figures, glareProfiles(glaring), glareBeyond(glaring, c.Width, c.Height))
	}
	return figures
}

func response(r *camera.Response) *Figure {
	f := newFigure("response", "Response of the sensor", "signal (% of full scale)", "departure from linear (%)")
	var curve, measured plotter.XYs
	for percent := 0.0; percent <= 100; percent++ {
		curve = append(curve, plotter.XY{X: percent, Y: 100 * r.Departure(percent/100)})
	}
	for _, p := range r.Points {
		measured = append(measured, plotter.XY{X: 100 * p[0], Y: 100 * p[1]})
	}
	f.line("curve in use", curve, lineStyle(0))
	f.dots("measured", measured, draw.RingGlyph{}, 1)
	_, _, lowest, highest := plotter.XYRange(slices.Concat(curve, measured))
	f.limit(0, 100, -reach(-lowest, 0.5), reach(highest, 0.5))
	return f
}

// glareProfiles draws each filter's glare over the distances that were measured, on logarithmic axes.
func glareProfiles(filters []camera.Filter) *Figure {
	const mostDecades = 9
	f := newFigure("glare", "Glare of a point", "distance (pixels)", "log₁₀ of the share on one pixel")
	var all plotter.XYs
	for i, filter := range filters {
		var points plotter.XYs
		g := filter.Glare
		for k, radius := range g.Radii {
			if radius > 0 && radius <= g.MeasuredTo && g.Values[k] > 0 {
				points = append(points, plotter.XY{X: math.Log10(radius), Y: math.Log10(g.Values[k])})
			}
		}
		f.line(filter.Name, points, lineStyle(i))
		all = append(all, points...)
	}
	if len(all) > 0 {
		nearest, furthest, lowest, highest := plotter.XYRange(all)
		f.plot.X.Tick.Marker = decadeTicks{}
		f.limit(nearest-0.1, furthest+0.1, math.Floor(max(lowest, highest-mostDecades)), math.Floor(highest)+1)
	}
	return f
}

// glareBeyond draws how much of a central point's light falls further than each distance.
func glareBeyond(filters []camera.Filter, width, height int) *Figure {
	const steps = 60
	f := newFigure("glare-beyond", "Glare beyond a distance", "distance from the centre (pixels)", "share of the light (%)")
	corner := math.Log10(math.Hypot(float64(width), float64(height)) / 2)
	highest := 0.0
	for i, filter := range filters {
		points := make(plotter.XYs, steps+1)
		for k := range points {
			x := corner * float64(k) / steps
			points[k] = plotter.XY{X: x, Y: 100 * filter.Glare.ShareBeyond(math.Pow(10, x), width, height)}
		}
		f.line(filter.Name, points, lineStyle(i))
		highest = max(highest, points[0].Y)
	}
	f.plot.X.Tick.Marker = decadeTicks{}
	f.limit(0, corner, 0, reach(highest, 0.5))
	return f
}

// decadeTicks label an axis of common logarithms with the numbers 1, 3, 10, 30, ... that they stand for.
type decadeTicks struct{}

func (decadeTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	for decade := 1; math.Log10(float64(decade)) <= high; decade *= 10 {
		for _, number := range []int{decade, 3 * decade} {
			position := math.Log10(float64(number))
			if position >= low && position <= high {
				ticks = append(ticks, plot.Tick{Value: position, Label: strconv.Itoa(number)})
			}
		}
	}
	return ticks
}
