package chart

import (
	"math"

	"github.com/tristim/tristim/spectral"
)

// bands holds what a chart looks like through each of a range of imagined filters: for each, the
// square root of every patch's reflectance. A real channel resembles one of them up to gain and
// flare, whatever its light and filter.
type bands [][]float64

// newBands tries Gaussian filters from narrow to panchromatic, and ones with a second lobe in the
// blue like the observer's x-bar.
func newBands(reference *spectral.Set) bands {
	gaussian := func(nm, peak, sigma float64) float64 {
		return math.Exp(-(nm - peak) * (nm - peak) / (2 * sigma * sigma))
	}
	var all bands
	for _, sigma := range []float64{10, 35, 90} {
		for peak := 400.0; peak <= 720; peak += max(sigma/3, 10) {
			all = append(all, seenThrough(reference, func(nm float64) float64 { return gaussian(nm, peak, sigma) }))
		}
	}
	for _, lobe := range []float64{0.3, 0.7} {
		all = append(all, seenThrough(reference, func(nm float64) float64 {
			return gaussian(nm, 600, 35) + lobe*gaussian(nm, 445, 20)
		}))
	}
	return all
}

func seenThrough(reference *spectral.Set, filter func(nm float64) float64) []float64 {
	tones := make([]float64, len(reference.Samples))
	for i, sample := range reference.Samples {
		var sum, weight float64
		for j, nm := range sample.Wavelengths {
			w := filter(nm)
			sum, weight = sum+w*sample.Values[j], weight+w
		}
		tones[i] = math.Sqrt(sum / weight)
	}
	return tones
}
