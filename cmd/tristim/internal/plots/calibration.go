package plots

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/pipeline/preview"
)

func resultsInUse(patches []calibrate.Patch) (results []*calibrate.Result) {
	for _, p := range patches {
		if p.LeftOut == "" {
			results = append(results, p.Result)
		}
	}
	return results
}

// Arrows draws an arrow in a*b* from each patch's reference towards its result, lengthened if the errors are too small to see.
func Arrows(patches []calibrate.Patch) *Figure {
	const longestArrow = 25
	results := resultsInUse(patches)
	var longest, widest float64
	for _, r := range results {
		longest = max(longest, math.Hypot(r.Measured[1]-r.Reference[1], r.Measured[2]-r.Reference[2]))
	}
	factor, title := min(max(roundUp(longestArrow/max(longest, 1)/2.5), 1), 10), "Reference to result"
	if factor > 1 {
		title += fmt.Sprintf(", arrows × %g", factor)
	}
	f := newFigure("arrows", title, "a*", "b*")
	var all arrows
	for _, r := range results {
		from := plotter.XY{X: r.Reference[1], Y: r.Reference[2]}
		to := plotter.XY{X: from.X + factor*(r.Measured[1]-from.X), Y: from.Y + factor*(r.Measured[2]-from.Y)}
		all = append(all, arrow{from: from, to: to, colour: preview.Swatch(r.Reference)})
		widest = max(widest, math.Abs(from.X), math.Abs(from.Y), math.Abs(to.X), math.Abs(to.Y))
	}
	f.plot.Add(all)
	limit := reach(widest, 25)
	f.limit(-limit, limit, -limit, limit)
	f.equalAxes = true
	return f
}

type arrow struct {
	from, to plotter.XY
	colour   color.Color
}

type arrows []arrow

func (all arrows) Plot(c draw.Canvas, p *plot.Plot) {
	const dot, barb, barbAngle = 2.2, 2.6, 2.7
	x, y := p.Transforms(&c)
	style := draw.LineStyle{Color: color.Black, Width: 0.6}
	for _, a := range all {
		from, to := vg.Point{X: x(a.from.X), Y: y(a.from.Y)}, vg.Point{X: x(a.to.X), Y: y(a.to.Y)}
		c.DrawGlyph(draw.GlyphStyle{Color: a.colour, Radius: dot, Shape: draw.CircleGlyph{}}, from)
		c.DrawGlyph(draw.GlyphStyle{Color: color.Gray{Y: 90}, Radius: dot, Shape: draw.RingGlyph{}}, from)
		c.StrokeLines(style, []vg.Point{from, to})
		step := to.Sub(from)
		if math.Hypot(float64(step.X), float64(step.Y)) < dot+barb {
			continue
		}
		heading := math.Atan2(float64(step.Y), float64(step.X))
		tip := func(turn float64) vg.Point {
			return to.Add(vg.Point{X: vg.Length(barb * math.Cos(heading+turn)), Y: vg.Length(barb * math.Sin(heading+turn))})
		}
		c.StrokeLines(style, []vg.Point{tip(barbAngle), to, tip(-barbAngle)})
	}
}

// GreyScale draws the greys' errors in lightness.
func GreyScale(patches []calibrate.Patch) *Figure {
	f := newFigure("grey-scale", "Linearity of the greys", "reference L*", "ΔL*")
	var points plotter.XYs
	var worst float64
	for _, r := range resultsInUse(patches) {
		if r.IsGrey() {
			points, worst = append(points, plotter.XY{X: r.Reference[0], Y: r.DeltaLCH[0]}), max(worst, math.Abs(r.DeltaLCH[0]))
		}
	}
	f.line("", plotter.XYs{{X: 0}, {X: 105}}, lineStyle(1))
	f.dots("", points, draw.CircleGlyph{}, 0)
	f.limit(0, 105, -reach(worst, 1), reach(worst, 1))
	return f
}

// PatchErrors draws each patch's error, fitted and cross-validated.
func PatchErrors(patches []calibrate.Patch) *Figure {
	f := newFigure("patch-errors", "Error of each patch", "patch, through all charts", "CIEDE2000")
	var fitted, unseen plotter.XYs
	var worst float64
	for i, p := range patches {
		if p.LeftOut != "" {
			continue
		}
		fitted, worst = append(fitted, plotter.XY{X: float64(i + 1), Y: p.Result.DeltaE00}), max(worst, p.Result.DeltaE00)
		if e := p.Result.CrossValidatedE00; e != nil {
			unseen, worst = append(unseen, plotter.XY{X: float64(i + 1), Y: *e}), max(worst, *e)
		}
	}
	f.dots("fitted", fitted, draw.CircleGlyph{}, 0)
	f.dots("leave-one-out", unseen, draw.PlusGlyph{}, 1)
	f.limit(0, float64(len(patches)+1), 0, reach(worst, 1))
	return f
}
