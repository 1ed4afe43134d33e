package spectral

import (
	"errors"
	"fmt"

	"github.com/tristim/tristim/colorimetry"
)

const (
	highestOrdinary    = 1.5 // no surface exceeds this factor without strong fluorescence
	highestFluorescent = 3.0
	lowestPercentPeak  = 5.0 // a set in percent is taken to reach at least this
)

// Reflectances returns the spectra as factors, 1 for a perfect white, and leaves the set unchanged.
// If the file declared no quantity, percent or fractions is decided once for the whole set, from the
// values within 380-780 nm, and the note says how: a peak up to 3 means fractions, one from 5 to 300
// percent. Other sets, sets that seem to mix the two, and other declared quantities are refused.
func (s *Set) Reflectances() (spectra []colorimetry.Spectrum, note string, err error) {
	if s.Quantity != Unknown && s.Quantity != Reflectance {
		return nil, "", fmt.Errorf("the file holds %s values; give reflectance spectra", s.Quantity)
	}
	if len(s.Samples) == 0 {
		return nil, "", errors.New("there are no samples; give reflectance spectra")
	}
	spectra = make([]colorimetry.Spectrum, len(s.Samples))
	for i, sample := range s.Samples {
		if len(sample.Values) == 0 {
			return nil, "", fmt.Errorf("sample %q has no spectrum; give reflectance spectra", sample.Name)
		}
		spectra[i] = sample.Spectrum
	}
	if s.Quantity == Reflectance {
		return spectra, "", nil
	}
	levels := surveyLevels(spectra)
	switch {
	case levels.areFractions():
		return spectra, fmt.Sprintf("reflectances taken as fractions, since the highest is %.4g", levels.peak), nil
	case levels.arePercent(len(spectra)):
		for i := range spectra {
			spectra[i].Values = fromPercent(spectra[i].Values)
		}
		return spectra, fmt.Sprintf("reflectances taken as percent, since the highest is %.4g", levels.peak), nil
	}
	return nil, "", fmt.Errorf("the values, which reach %.4g, are not clearly all fractions or all percent; "+
		"if they are reflectances, add (%%) or (fraction) to the headings", levels.peak)
}

// levels summarises the visible part of a set of spectra.
type levels struct {
	peak                                  float64
	values, overOrdinary, overFluorescent int
	dimSpectra                            int // those that stay within highestOrdinary
}

func surveyLevels(spectra []colorimetry.Spectrum) levels {
	var l levels
	for _, spectrum := range spectra {
		before := l.overOrdinary
		for i, value := range spectrum.Values {
			if nm := spectrum.Wavelengths[i]; nm < 380 || nm > 780 {
				continue
			}
			l.values++
			if value > l.peak {
				l.peak = value
			}
			if value > highestOrdinary {
				l.overOrdinary++
			}
			if value > highestFluorescent {
				l.overFluorescent++
			}
		}
		if l.overOrdinary == before {
			l.dimSpectra++
		}
	}
	return l
}

// areFractions allows fluorescence in a band; a level above 1.5 in most bands may be a black in percent.
func (l levels) areFractions() bool {
	return l.peak <= highestFluorescent && 2*l.overOrdinary < l.values
}

// arePercent does not let one stray value, or a few samples, rescale a set of fractions.
func (l levels) arePercent(spectra int) bool {
	return l.peak >= lowestPercentPeak && l.peak <= 100*highestFluorescent &&
		l.overFluorescent > 1 && 2*l.dimSpectra <= spectra
}

func fromPercent(values []float64) []float64 {
	fractions := make([]float64, len(values))
	for i, value := range values {
		fractions[i] = value / 100
	}
	return fractions
}
