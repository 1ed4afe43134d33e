package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// explanation is how well the reference accounts for the tones of some patches.
type explanation struct {
	// fits holds the best two thirds of the channels. The rest may be dead, clipped or infrared.
	fits        []channelFit
	unexplained float64 // their mean
	// evidence is about minus the natural logarithm of the chance that so many unrelated patches
	// would fit as well. Channels are not independent, so they count as one.
	evidence float64
}

// channelFit models one channel's tones as a background plus a positive gain times a band.
type channelFit struct {
	channel     int
	gain        float64
	expected    []float64 // the tone of every patch of the chart
	unexplained float64   // the share that remains of the variance about the background
}

// explainTones fits the probes at the given patches with an even background, and with one that
// slopes across the chart as uneven light does. It returns the more convincing fit.
func (f *finder) explainTones(patches []int, probes []probe) explanation {
	n := f.layout.Patches()
	columns := make([]float64, n)
	rows := make([]float64, n)
	for i := range n {
		p := f.layout.position(i)
		columns[i], rows[i] = p[0], p[1]
	}
	terms := backgroundTerms(patches, columns, rows)
	return better(f.bands.explain(terms[:1], patches, probes), f.bands.explain(terms, patches, probes))
}

// explainHues fits only how the channels differ, by counting each patch's observed and expected
// lightness as background. That survives glare, shadows and tone curves, but cannot predict tones.
func (f *finder) explainHues(patches []int, probes []probe) explanation {
	n := f.layout.Patches()
	observed := make([]float64, n)
	expected := make([]float64, n)
	for c := range probes[0].tones {
		total := math.SmallestNonzeroFloat32
		for _, g := range probes {
			total += g.tones[c]
		}
		for i, g := range probes {
			observed[patches[i]] += g.tones[c] / total
		}
	}
	for _, band := range f.bands {
		floats.Add(expected, band)
	}
	return f.bands.explain(backgroundTerms(patches, observed, expected), patches, probes)
}

func better(a, b explanation) explanation {
	if b.evidence > a.evidence {
		return b
	}
	return a
}

// backgroundTerms returns a constant and two shapes, each with a value for every patch of the
// chart, made orthonormal over the given patches. A shape that adds nothing is dropped.
func backgroundTerms(patches []int, first, second []float64) [][]float64 {
	var terms [][]float64
	for _, shape := range [][]float64{slices.Repeat([]float64{1}, len(first)), first, second} {
		term := withoutBackground(shape, terms, patches)
		squared := dotOver(patches, term, term)
		if squared > 1e-12 {
			floats.Scale(1/math.Sqrt(squared), term)
			terms = append(terms, term)
		}
	}
	return terms
}

func dotOver(patches []int, a, b []float64) float64 {
	var sum float64
	for _, i := range patches {
		sum += a[i] * b[i]
	}
	return sum
}

// withoutBackground returns values less their least-squares background.
func withoutBackground(values []float64, terms [][]float64, patches []int) []float64 {
	rest := slices.Clone(values)
	for _, term := range terms {
		floats.AddScaled(rest, -dotOver(patches, rest, term), term)
	}
	return rest
}

func (b bands) explain(terms [][]float64, patches []int, probes []probe) explanation {
	const bestCredible = 0.005 // no real chart matches its reference more closely
	levelled := make(bands, len(b))
	for i, band := range b {
		levelled[i] = withoutBackground(band, terms, patches)
	}
	fits := make([]channelFit, len(probes[0].tones))
	tones := make([]float64, len(b[0]))
	for c := range fits {
		for i, patch := range patches {
			tones[patch] = probes[i].tones[c]
		}
		fits[c] = levelled.fit(tones, terms, patches)
		fits[c].channel = c
	}
	slices.SortStableFunc(fits, func(a, b channelFit) int { return cmp.Compare(a.unexplained, b.unexplained) })
	e := explanation{fits: fits[:len(fits)-len(fits)/3]}
	for _, fit := range e.fits {
		e.unexplained += fit.unexplained / float64(len(e.fits))
	}
	freedom := len(patches) - len(terms) - 2 // the gain and the choice of band
	e.evidence = -float64(freedom) / 2 * math.Log(max(e.unexplained, bestCredible))
	return e
}

// fit chooses, among bands that are free of background, the one that best explains tones.
func (b bands) fit(tones []float64, terms [][]float64, patches []int) channelFit {
	rest := withoutBackground(tones, terms, patches)
	best := channelFit{unexplained: 1, expected: floats.SubTo(make([]float64, len(tones)), tones, rest)}
	variance := dotOver(patches, rest, rest)
	if variance <= 1e-12*dotOver(patches, tones, tones) {
		return best
	}
	chosen := b[0]
	for _, band := range b {
		covariance := dotOver(patches, band, rest)
		gain := covariance / dotOver(patches, band, band)
		unexplained := 1 - gain*covariance/variance
		if gain > 0 && unexplained < best.unexplained {
			chosen = band
			best.gain = gain
			best.unexplained = unexplained
		}
	}
	floats.AddScaled(best.expected, best.gain, chosen)
	return best
}
