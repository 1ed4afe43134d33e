package chart

import (
	"cmp"
	"math"
	"slices"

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

// channelFit models one channel's tones as offset + gain * band, with a positive gain.
type channelFit struct {
	band         []float64
	gain, offset float64
	unexplained  float64 // share of the tones' variance: 1 - r²
}

// fit returns the band that best explains channel c of the glances at the given patches.
func (b bands) fit(patches []int, glances []glance, c int) channelFit {
	n := float64(len(patches))
	var mean, variance float64
	for _, g := range glances {
		mean += g.tones[c] / n
	}
	for _, g := range glances {
		variance += (g.tones[c] - mean) * (g.tones[c] - mean)
	}
	best := channelFit{band: b[0], offset: mean, unexplained: 1}
	if variance <= 1e-12*mean*mean {
		return best
	}
	for _, band := range b {
		var sum, squares, covariance float64
		for i, patch := range patches {
			x := band[patch]
			sum, squares, covariance = sum+x, squares+x*x, covariance+x*(glances[i].tones[c]-mean)
		}
		gain := covariance / (squares - sum*sum/n)
		if unexplained := 1 - gain*covariance/variance; gain > 0 && unexplained < best.unexplained {
			best = channelFit{band, gain, mean - gain*sum/n, unexplained}
		}
	}
	return best
}

// explanation is how well the reference accounts for the patches of a placement.
type explanation struct {
	// fits holds the best two thirds of the channels. The rest may be dead, clipped or infrared.
	fits        []channelFit
	channels    []int
	unexplained float64 // their mean
}

func (b bands) explain(patches []int, glances []glance) explanation {
	fits, order := make([]channelFit, len(glances[0].tones)), make([]int, len(glances[0].tones))
	for c := range fits {
		fits[c], order[c] = b.fit(patches, glances, c), c
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(fits[i].unexplained, fits[j].unexplained) })
	e := explanation{channels: order[:len(order)-len(order)/3]}
	for _, c := range e.channels {
		e.fits = append(e.fits, fits[c])
		e.unexplained += fits[c].unexplained / float64(len(e.channels))
	}
	return e
}

// evidence is about minus the natural logarithm of the chance that so many unrelated patches
// would fit as well. Channels are not independent, so they count as one.
func (e explanation) evidence(patches int) float64 {
	const parameters, bestCredible = 3, 0.005
	return -float64(patches-parameters) / 2 * math.Log(max(e.unexplained, bestCredible))
}
