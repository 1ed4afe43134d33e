package capture

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral/specfile"
)

// Reflectance is that of a white plate: a number such as 0.68 or 68%, or the name of a file that holds its spectrum.
// If it is empty, the plate is a perfect white.
type Reflectance string

// Number returns the reflectance as a factor, unless it is a file's name.
func (r Reflectance) Number() (factor float64, ok bool) {
	if r == "" {
		return 1, true
	}
	text, percent := strings.CutSuffix(strings.TrimSpace(string(r)), "%")
	factor, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 64)
	if percent {
		factor /= 100
	}
	return factor, err == nil
}

// File returns the name of the spectrum's file, or "" if the reflectance is a number.
func (r Reflectance) File() string {
	if _, ok := r.Number(); ok {
		return ""
	}
	return string(r)
}

// Check refuses a number that is no plate's reflectance.
func (r Reflectance) Check() error {
	const lowest, highest = 0.02, 1.2
	factor, ok := r.Number()
	if ok && !(factor >= lowest && factor <= highest) {
		return fmt.Errorf("a plate's reflectance of %s is not from %g to %g: write 0.68 or 68%%, or name a spectrum's file", r, lowest, highest)
	}
	return nil
}

// MarshalYAML writes a number without quotation marks.
func (r Reflectance) MarshalYAML() (any, error) {
	if factor, ok := r.Number(); ok {
		return factor, nil
	}
	return string(r), nil
}

// Spectrum returns the reflectance at each wavelength. path is where its file lies, if it has one.
func (r Reflectance) Spectrum(path string) (colorimetry.Spectrum, error) {
	if factor, ok := r.Number(); ok {
		return colorimetry.Spectrum{Wavelengths: []float64{380, 780}, Values: []float64{factor, factor}}, r.Check()
	}
	set, err := specfile.Read(path)
	if err != nil {
		return colorimetry.Spectrum{}, fmt.Errorf("the white plate's reflectance: %w", err)
	}
	spectra, _, err := set.Reflectances()
	if err == nil && len(spectra) != 1 {
		err = fmt.Errorf("it holds %d spectra, but the white plate has one reflectance", len(spectra))
	}
	if err == nil {
		err = set.Samples[0].CheckColorimetric()
	}
	if err != nil {
		return colorimetry.Spectrum{}, fmt.Errorf("%s: %w", path, err)
	}
	const lowest = 0.02
	if slices.Min(colorimetry.Tabulate(colorimetry.Grid(400, 700, 5), spectra[0].At).Values) < lowest {
		return colorimetry.Spectrum{}, fmt.Errorf("%s: it is black at some wavelengths, so it is no white plate's reflectance", path)
	}
	return colorimetry.Tabulate(spectra[0].Wavelengths, func(nm float64) float64 { return max(spectra[0].At(nm), lowest) }), nil
}
