package spectral

import (
	"slices"
	"testing"

	"github.com/tristim/tristim/colorimetry"
)

func setOf(quantity Quantity, spectra ...[]float64) *Set {
	set := &Set{Quantity: quantity}
	for _, values := range spectra {
		set.Samples = append(set.Samples, Sample{Spectrum: colorimetry.Spectrum{Wavelengths: []float64{400, 550, 700}, Values: values}})
	}
	return set
}

func TestReflectances(t *testing.T) {
	for name, c := range map[string]struct {
		set  *Set
		want []float64 // the first spectrum, or nil for a refusal
	}{
		"fractions":          {setOf(Unknown, []float64{.1, .5, .9}), []float64{.1, .5, .9}},
		"fluorescent":        {setOf(Unknown, []float64{.1, 2.6, .9}), []float64{.1, 2.6, .9}},
		"black in percent":   {setOf(Unknown, []float64{.5, .5, 1}, []float64{80, 90, 90}), []float64{.005, .005, .01}},
		"declared":           {setOf(Reflectance, []float64{4, 4, 4}), []float64{4, 4, 4}},
		"lone black":         {setOf(Unknown, []float64{2, 2, 2}), nil},
		"between the scales": {setOf(Unknown, []float64{1, 4, 4}), nil},
		"stray value":        {setOf(Unknown, []float64{.1, 45, .9}), nil},
		"mixed scales":       {setOf(Unknown, []float64{.1, .5, .9}, []float64{.2, .5, .9}, []float64{80, 90, 90}), nil},
		"counts":             {setOf(Unknown, []float64{900, 4000, 800}), nil},
		"radiance":           {setOf(Radiance, []float64{.1, .5, .9}), nil},
		"no spectrum":        {setOf(Unknown, nil), nil},
	} {
		before := slices.Clone(c.set.Samples[0].Values)
		spectra, _, err := c.set.Reflectances()
		if (err != nil) != (c.want == nil) || err == nil && !slices.Equal(spectra[0].Values, c.want) {
			t.Errorf("%s: got %v, %v; want %v", name, spectra, err, c.want)
		}
		if !slices.Equal(before, c.set.Samples[0].Values) {
			t.Errorf("%s: the set changed", name)
		}
	}
}

func TestCheckColorimetric(t *testing.T) {
	for _, c := range []struct {
		from, to, step float64
		ok             bool
	}{
		{400, 700, 10, true}, {400, 700, 20, true}, {405, 695, 10, true},
		{400, 650, 10, false}, {450, 780, 5, false}, {380, 780, 100, false}, {1, 0, 1, false},
	} {
		var sample Sample
		for nm := c.from; nm <= c.to; nm += c.step {
			sample.Wavelengths, sample.Values = append(sample.Wavelengths, nm), append(sample.Values, 1)
		}
		if err := sample.CheckColorimetric(); (err == nil) != c.ok {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
