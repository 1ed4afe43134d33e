package plots

import (
	"gonum.org/v1/plot/plotter"

	"github.com/tristim/tristim/colorimetry"
)

// MatchingFunctions draws approximations to the CIE 1931 colour-matching functions over the functions themselves.
func MatchingFunctions(approximations [3]colorimetry.Spectrum) *Figure {
	const first, last = 380, 780
	f := newFigure("matching-functions", "Best linear approximation to the observer", "wavelength (nm)", "tristimulus value")
	f.width = 1.5 * standardWidth
	var lowest, highest float64
	trace := func(at func(nm float64) float64) (points plotter.XYs) {
		for _, nm := range colorimetry.Grid(first, last, 1) {
			points = append(points, plotter.XY{X: nm, Y: at(nm)})
			lowest, highest = min(lowest, at(nm)), max(highest, at(nm))
		}
		return points
	}
	for i, style := range []int{0, 3, 2} {
		f.line("xyz"[i:i+1]+"' (filters)", trace(approximations[i].At), lineStyle(style))
	}
	for i, name := range []string{"CIE 1931", "", ""} {
		f.line(name, trace(func(nm float64) float64 { return colorimetry.CIE1931.At(nm)[i] }), lineStyle(1))
	}
	f.limit(first, last, lowest-0.05, reach(highest, 0.5))
	return f
}
