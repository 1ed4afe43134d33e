package specfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/spectral"
)

// assemble makes a set of the chosen series. Their values follow the axis, which is nil if they have only XYZ or Lab.
// line is that of the headings.
func (r *reading) assemble(chosen []series, wavelengths *axis, line int) (*spectral.Set, error) {
	set := &spectral.Set{Samples: make([]spectral.Sample, len(chosen))}
	seen := make(map[string]int, len(chosen))
	for i, s := range chosen {
		s.Name = strings.Clone(textfile.FromCSVCell(s.Name)) // so that the file's text can be freed
		if s.Name == "" {
			s.Name = strconv.Itoa(i + 1)
		}
		if _, found := seen[s.Name]; found && len(r.Columns) > 0 {
			s.Name += fmt.Sprintf(" (%d)", s.number)
		}
		if earlier, found := seen[s.Name]; found {
			return nil, errorAt(s.Line, "samples %d and %d are both named %.60q; rename one, or %s by number", earlier+1, i+1, s.Name, nameColumns)
		}
		seen[s.Name] = i
		set.Samples[i] = s.Sample
	}
	if wavelengths == nil {
		set.Quantity = spectral.XYZ
		if set.Samples[0].XYZ == nil {
			set.Quantity = spectral.Lab
		}
		return set, nil
	}
	if wavelengths.untidy != nil {
		r.note("%d wavelengths, the first on line %d, were repeated or out of order; they were sorted, and repeats averaged",
			len(wavelengths.untidy), wavelengths.lineOf(wavelengths.untidy[0]))
	}
	for i := range set.Samples {
		values, err := wavelengths.arrange(set.Samples[i].Values)
		if err != nil {
			return nil, err
		}
		set.Samples[i].Spectrum = colorimetry.Spectrum{Wavelengths: wavelengths.nm, Values: values}
	}
	if err := r.convert(set, chosen); err != nil {
		return nil, errorAt(line, "%w", err)
	}
	return set, nil
}

// unitOf weighs the user's word against the file's.
func (r *reading) unitOf(s *series) (unit, error) {
	declared := s.declared()
	switch {
	case r.unit != (unit{}):
		if declared.or(r.unit) != r.unit {
			r.note("the unit %q overrules the file's own", r.Unit)
		}
		return r.unit, nil
	case r.quantity != spectral.Unknown && declared.quantity != spectral.Unknown && declared.quantity != r.quantity:
		return unit{}, fmt.Errorf("the file says that it holds %s, not %s; if it is wrong, %s", declared.quantity, r.Quantity, nameUnit)
	case declared.quantity == absorbance && r.quantity != absorbance:
		return unit{}, fmt.Errorf("the values are absorbances; to have them converted to transmittances, %s as absorbance", nameQuantity)
	case declared.quantity == absorptance:
		return unit{}, errors.New("the values are absorptances, which give neither reflectance nor transmittance; export one of those")
	case declared.quantity == nonlinear:
		return unit{}, fmt.Errorf("the values are %s, such as dB or K/S; export a linear quantity, or if they are one, %s", nonlinear, nameUnit)
	}
	return declared.or(unit{quantity: r.quantity}), nil
}

// convert brings each sample to its quantity's own unit, and sets the quantity that they share.
func (r *reading) convert(set *spectral.Set, chosen []series) error {
	var first unit
	for i, sample := range set.Samples {
		u, err := r.unitOf(&chosen[i])
		if err != nil {
			return err
		}
		if i == 0 {
			first = u
		}
		if u.quantity != first.quantity || (u.divisor == 0) != (first.divisor == 0) {
			return fmt.Errorf("samples %.60q and %.60q do not declare the same quantity; give each its unit, or %s",
				set.Samples[0].Name, sample.Name, nameColumns)
		}
		if len(chosen) == 1 && u.holdsCounts(sample.Spectrum) {
			r.note("the values are declared as percent, but are in the thousands, so they were taken as raw counts")
			set.Quantity = spectral.Counts
			return nil
		}
		if u.divisor != 0 && u.divisor != 1 && (i == 0 || u != first) {
			r.note("values divided by %g, as the declared unit requires", u.divisor)
		}
		if !u.apply(sample.Spectrum) {
			return fmt.Errorf("sample %.60q is too large to convert; check its unit", sample.Name)
		}
	}
	set.Quantity = first.quantity
	switch {
	case first.quantity == photons:
		set.Quantity = spectral.Relative
		r.note("the values count photons, and are converted to relative energy")
	case first.quantity == absorbance:
		set.Quantity = spectral.Reflectance
		r.note("the absorbances are converted to transmittances")
	case first == unit{quantity: spectral.Reflectance}:
		return r.settleReflectanceScale(set)
	case first == unit{quantity: spectral.Radiance}, first == unit{quantity: spectral.Irradiance}:
		r.note("the %s has no unit, so its values are as they stand", first.quantity)
	}
	return nil
}

// apply converts a spectrum in place, and reports whether its values stay finite.
func (u unit) apply(spectrum colorimetry.Spectrum) bool {
	for i, value := range spectrum.Values {
		if u.divisor != 0 {
			value /= u.divisor
		}
		switch u.quantity {
		case photons:
			value *= 560 / spectrum.Wavelengths[i] // a photon's energy, relative to one of 560 nm
		case absorbance:
			value = math.Pow(10, -value)
		}
		if math.IsInf(value, 0) {
			return false
		}
		spectrum.Values[i] = value
	}
	return true
}

// holdsCounts catches raw readings under the heading of a percentage, as SpectraSuite exports them.
func (u unit) holdsCounts(spectrum colorimetry.Spectrum) bool {
	const beyondAnySurface = 1000
	return u == percent && slices.Sorted(slices.Values(spectrum.Values))[len(spectrum.Values)/2] > beyondAnySurface
}

// settleReflectanceScale serves files that say "reflectance" but not whether in percent.
func (r *reading) settleReflectanceScale(set *spectral.Set) error {
	unsettled := spectral.Set{Samples: set.Samples}
	spectra, note, err := unsettled.Reflectances()
	if err != nil {
		return fmt.Errorf("%w, or %s", err, nameUnit)
	}
	for i, spectrum := range spectra {
		set.Samples[i].Spectrum = spectrum
	}
	r.note("%s", note)
	return nil
}
