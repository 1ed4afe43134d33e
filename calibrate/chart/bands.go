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
// blue like the observer's x-bar, and over-exposed red, green and blue.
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
	for _, peak := range []float64{450, 540, 610} {
		band := seenThrough(reference, func(nm float64) float64 { return gaussian(nm, peak, 30) })
		all = append(all, clippedAt(band, 0.4), clippedAt(band, 0.6))
	}
	return all
}

// sparse returns a few of the bands, enough to tell a hopeless placement.
func (b bands) sparse() bands {
	const stride = 8
	var few bands
	for i := stride / 2; i < len(b); i += stride {
		few = append(few, b[i])
	}
	return few
}

func clippedAt(band []float64, limit float64) []float64 {
	clipped := make([]float64, len(band))
	for i, tone := range band {
		clipped[i] = min(tone, limit)
	}
	return clipped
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
