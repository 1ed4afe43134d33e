package spectral

import (
	"errors"
	"fmt"

	"github.com/tristim/tristim/colorimetry"
)

// Light returns the only spectrum of a set, which must be that of a light with all three tristimulus values.
func (s *Set) Light() (colorimetry.Spectrum, error) {
	if len(s.Samples) != 1 || len(s.Samples[0].Values) == 0 {
		return colorimetry.Spectrum{}, fmt.Errorf("it holds %d samples, but a light or a white plate needs exactly one spectrum", len(s.Samples))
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
