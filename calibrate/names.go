package calibrate

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/warn"
)

var namedWavelengths = map[string]float64{"r": 610, "red": 610, "g": 540, "green": 540, "b": 450, "blue": 450, "x": 605, "y": 550, "z": 450}

// minPatchesForNames is the number of patches from which filters' names are checked.
const minPatchesForNames = 12

// namedWavelength returns about where a filter's name says that it lies, or 0.
func namedWavelength(name string) float64 {
	return cmp.Or(statedWavelength(name), namedWavelengths[strings.ToLower(name)])
}

// statedWavelength returns the number in a name such as 550 or 550nm, or 0. A chart tells little at the spectrum's ends.
func statedWavelength(name string) float64 {
	const shortest, longest = 430, 660
	name = strings.ToLower(name)
	nm, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(name, "nm")), 64)
	if err == nil && nm >= shortest && nm <= longest {
		return nm
	}
	return 0
}

// misnamedFilters warns of two filters of which the one with the bluer name sees the patches as the redder would.
// The fit is as good either way, but it would spoil every shoot whose filters are rightly named.
func misnamedFilters(m *Measurement) warn.List {
	const minApart, minReversal = 50, 0.2
	toRGB := colorimetry.SRGB().ToXYZ().Inverse().Mul(colorimetry.Bradford.Matrix(m.Light.White, colorimetry.D65()))
	var colours, responses []float64
	for _, p := range m.Patches {
		if p.LeftOut == "" {
			rgb := toRGB.Apply(p.Reference)
			colours = append(colours, rgb[:]...)
			responses = append(responses, p.Response...)
		}
	}
	patches := len(colours) / 3
	var shares mat.Dense
	if patches < minPatchesForNames || shares.Solve(mat.NewDense(patches, 3, colours), mat.NewDense(patches, len(m.Filters), responses)) != nil {
		return nil
	}
	// lean is a filter's response to one primary less that to another, over its response to white.
	lean := func(filter, towards, from int) float64 {
		return (shares.At(towards, filter) - shares.At(from, filter)) / mat.Sum(shares.ColView(filter))
	}
	for i, bluer := range m.Filters {
		for k, redder := range m.Filters {
			short, long := namedWavelength(bluer), namedWavelength(redder)
			towards, from := primariesBetween(short, long)
			leansWrongly := short > 0 && long >= short+minApart && lean(i, towards, from) > lean(k, towards, from)+minReversal
			if leansWrongly || bandsReversed(m, i, k) {
				return warn.List{warn.Serious("filters-swapped", "filter %s sees the chart as a redder filter than %s does, "+
					"so they may be swapped: check the wheel's slots and the frames' names", bluer, redder)}
			}
		}
	}
	return nil
}

// bandsReversed reports whether the ratio of two filters' responses falls, from patch to patch, as the ratio of the
// reflectances at their stated wavelengths rises. That tells apart neighbouring bands, which three primaries cannot,
// and uneven light and the filters' gains cancel in it.
func bandsReversed(m *Measurement, bluer, redder int) bool {
	const minApart, maxCorrelation = 20, -0.8
	short, long := statedWavelength(m.Filters[bluer]), statedWavelength(m.Filters[redder])
	if short == 0 || long < short+minApart {
		return false
	}
	var seen, expected []float64
	for _, p := range m.Patches {
		if p.LeftOut != "" || len(p.Reflectance.Values) == 0 {
			continue
		}
		atShort, atLong := p.Reflectance.At(short), p.Reflectance.At(long)
		if min(atShort, atLong, p.Response[bluer], p.Response[redder]) > 0 {
			seen = append(seen, math.Log(p.Response[redder]/p.Response[bluer]))
			expected = append(expected, math.Log(atLong/atShort))
		}
	}
	return len(seen) >= minPatchesForNames && stat.Correlation(seen, expected, nil) < maxCorrelation
}

// primariesBetween returns the redder and the bluer of the primaries that best tell two wavelengths apart.
func primariesBetween(short, long float64) (redder, bluer int) {
	const red, green, blue = 0, 1, 2
	const greenFrom, greenTo = 510, 560
	switch {
	case short >= greenFrom:
		return red, green
	case long <= greenTo:
		return green, blue
	}
	return red, blue
}
