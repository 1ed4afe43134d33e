package spectral

import (
	"errors"
	"fmt"
	"math"

	"github.com/tristim/tristim/colorimetry"
)

// Light returns the only spectrum of a set, which must be that of a light with all three tristimulus values.
func (s *Set) Light() (colorimetry.Spectrum, error) {
	if len(s.Samples) != 1 || len(s.Samples[0].Values) == 0 {
		return colorimetry.Spectrum{}, fmt.Errorf("it holds %d samples, but a light or a white plate needs exactly one spectrum: "+
			"name it (--columns, or columns: in shoot.yaml)", len(s.Samples))
	}
	light := s.Samples[0]
	if err := light.CheckColorimetric(); err != nil {
		return colorimetry.Spectrum{}, err
	}
	if !colorimetry.CIE1931.Radiance(light.Spectrum).IsWhite() {
		return colorimetry.Spectrum{}, errors.New("its spectrum is black: measure it again")
	}
	return light.Spectrum, nil
}

// Radiance returns the only spectrum of a set in W/(sr m² nm). If the file states a luminance that its numbers do not give,
// they are scaled to it, and the note says so. Otherwise numbers without a unit are taken as they stand.
func (s *Set) Radiance() (radiance colorimetry.Spectrum, note string, err error) {
	// A meter rounds its figures, and may sum on a finer grid than it saves.
	const sameLuminance = 0.02
	if s.Quantity == Relative && s.Luminance == 0 {
		return radiance, "", errors.New("it holds relative power or photons, and states no luminance: save its radiance, in W/(sr m² nm)")
	}
	if s.Quantity != Radiance && s.Quantity != Unknown && s.Quantity != Relative {
		return radiance, "", fmt.Errorf("it holds %s, but its radiance is needed, in W/(sr m² nm)", s.Quantity)
	}
	radiance, err = s.Light()
	if err != nil || s.Luminance == 0 {
		return radiance, "", err
	}
	computed := colorimetry.CIE1931.Radiance(radiance)[1]
	scale := s.Luminance / computed
	if math.Abs(scale-1) <= sameLuminance {
		return radiance, "", nil
	}
	scaled := colorimetry.Tabulate(radiance.Wavelengths, func(nm float64) float64 { return scale * radiance.At(nm) })
	return scaled, fmt.Sprintf("its spectrum gives %.5g cd/m² and is scaled to the %.5g that the file states", computed, s.Luminance), nil
}
