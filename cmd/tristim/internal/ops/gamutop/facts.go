package gamutop

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tristim/tristim/pipeline/gamut"
)

type facts [][2]string

func (f *facts) add(label, format string, args ...any) {
	*f = append(*f, [2]string{label, fmt.Sprintf(format, args...)})
}

// Facts lists a gamut's figures as labels and values.
func (r *Result) Facts() [][2]string {
	var f facts
	if r.CalibrationVerdict != nil {
		f.add("Calibration", "%s", r.CalibrationVerdict)
	}
	if r.Samples != nil {
		f.add("Light", "%s", r.Illuminant)
	} else {
		f.add("Light", "%s (adaptation: %s)", r.Illuminant, r.Adaptation)
	}
	if r.Observer == 10 {
		f.add("Observer", "10°, for which only the optimal solid is known")
	}
	f.addSize(r.Result)
	f.addPixels(r.Result)
	if s := r.Samples; s != nil {
		f.add("Highest L*", "%.2f, %s of %s", s.Lightest.Lab[0], s.Lightest.Sample, s.Lightest.Category)
		f.add("Lowest L*", "%.2f, %s of %s", s.Darkest.Lab[0], s.Darkest.Sample, s.Darkest.Category)
		for _, category := range slices.Sorted(maps.Keys(s.Categories)) {
			f.add("Cells won by "+category, "%d, from %d samples", s.Winners[category], s.Categories[category])
		}
	}
	return f
}

// addSize leads with the hull where the cells mislead, and then leaves out the cells' coverage.
func (f *facts) addSize(r *gamut.Result) {
	var ofHull, ofCells facts
	ofHull.add("Hull volume", "%.0f", r.HullVolume)
	ofCells.add("Cells", "%d filled, %d empty from L* 5 to 95", r.FilledCells, r.EmptyCells)
	if r.Hollow {
		ofCells.add("Volume", "%.0f, too small where cells are empty or nearly grey: go by the hull", r.Volume)
	} else {
		ofCells.add("Volume", "%.0f", r.Volume)
	}
	ofCells.add("Efficiency", "%.1f %% by volume, at most %.1f %% by area", r.Efficiency, slices.Max(r.AreaEfficiency))
	for _, reference := range r.Comparable() {
		c := r.References[reference.Name]
		ofHull.add("Hull and "+reference.Title, "coverage %.1f %%, excess %.1f %%", c.HullCoverage, c.HullExcess)
		if !r.Hollow && reference.Name != gamut.Optimal {
			ofCells.add(reference.Title, "coverage %.1f %%, excess %.1f %%", c.Coverage, c.Excess)
		}
	}
	if r.Hollow {
		*f = slices.Concat(*f, ofHull, ofCells)
	} else {
		*f = slices.Concat(*f, ofCells, ofHull)
	}
}

func (f *facts) addPixels(r *gamut.Result) {
	if r.Counts.Total == 0 {
		return
	}
	if len(r.Images) == 1 && r.Images[0].Misregistration != nil && r.Images[0].FocusDifference != nil {
		image := r.Images[0]
		f.add("Edges", "%s, allowing for %.2f px of misregistration, %.2f px of focus, and noise of %.2f in a*",
			r.Edges, *image.Misregistration, *image.FocusDifference, image.Noise)
	} else if r.Edges != "" {
		f.add("Edges", "%s", r.Edges)
	}
	f.add("Pixels or samples", "%d used of %d", r.Counts.Used, r.Counts.Total)
	if r.ColourfulUsed != nil {
		f.add("Colourful pixels used", "%.1f %%", *r.ColourfulUsed)
	}
	f.add("Beyond the optimal solid", "%.2f %%", r.BeyondOptimal)
	if r.SurelyBeyondOptimal != nil {
		f.add("Surely beyond it", "%.2f %%, by more than the calibration's error and the noise", *r.SurelyBeyondOptimal)
	}
	if r.LightFactor != nil {
		f.add("Or lit more strongly", "%.2f times the plate's light would explain half of those, and %.2f times 95 %%",
			r.LightFactor.Median, r.LightFactor.P95)
	}
	if beyond := r.SurelyBeyondCounts; beyond.Unexplained > 0 {
		f.add("No stronger light explains", "%.1f %% of those", 100*float64(beyond.Unexplained)/float64(beyond.Pixels))
	}
	f.add("Above L* 100", "%.2f %%", r.AboveWhite)
}
