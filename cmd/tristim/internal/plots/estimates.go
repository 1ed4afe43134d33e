package plots

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/plotter"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/colorimetry"
)

// EstimatedSpectra draws estimated against measured reflectance for the best patch, the median one and the worst.
// Each estimate is from a fit that left the patch out. There are no figures without a spectral model.
func EstimatedSpectra(patches []calibrate.Patch) (figures []*Figure) {
	patches = slices.DeleteFunc(slices.Clone(patches), func(p calibrate.Patch) bool { return len(p.Estimate.Values) == 0 })
	if len(patches) == 0 {
		return nil
	}
	measured := func(p calibrate.Patch) colorimetry.Spectrum {
		return colorimetry.Tabulate(p.Estimate.Wavelengths, p.Reflectance.At)
	}
	distance := func(p calibrate.Patch) float64 { return floats.Distance(measured(p).Values, p.Estimate.Values, 2) }
	slices.SortFunc(patches, func(a, b calibrate.Patch) int { return cmp.Compare(distance(a), distance(b)) })
	for i, rank := range []string{"best", "median", "worst"} {
		p := patches[i*(len(patches)-1)/2]
		title := fmt.Sprintf("The %s: chart %d, patch %d (%.14s)", rank, p.Chart, p.Number, p.Name)
		f := newFigure("spectrum-"+rank, title, "wavelength (nm)", "reflectance")
		f.line("measured", spectrumPoints(measured(p)), lineStyle(0))
		f.line("estimated, left out of the fit", spectrumPoints(p.Estimate), lineStyle(1))
		nm, all := p.Estimate.Wavelengths, slices.Concat(p.Estimate.Values, measured(p).Values)
		f.limit(nm[0], nm[len(nm)-1], min(slices.Min(all), 0), max(1.05*slices.Max(all), 0.2))
		figures = append(figures, f)
	}
	return figures
}

func spectrumPoints(s colorimetry.Spectrum) plotter.XYs {
	points := make(plotter.XYs, len(s.Values))
	for i, value := range s.Values {
		points[i] = plotter.XY{X: s.Wavelengths[i], Y: value}
	}
	return points
}
