package calibrate

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
	"github.com/tristim/tristim/warn"
)

// Light is the illumination of a shoot, as a perfect white reflects it.
type Light struct {
	// Name is "white plate" for a measured light, or else the illuminant's.
	Name string `json:"name"`
	// White is in cd/m² if Absolute; otherwise its Y is 100.
	White    colorimetry.XYZ `json:"white"`
	Absolute bool            `json:"absolute"`
	// Spectrum is the plate's radiance or the illuminant's relative power. It is empty if only XYZ was measured.
	Spectrum colorimetry.Spectrum `json:"spectrum,omitzero"`
	// Plate is the colour of a plate that is not grey, at the luminance of White; otherwise nil.
	Plate *colorimetry.XYZ `json:"plate,omitempty"`
}

// plateColour is what the plate's responses stand for, once they are divided by its luminance factor.
func (l Light) plateColour() colorimetry.XYZ { return *cmp.Or(l.Plate, &l.White) }

// readLight returns the light that a shoot measured or names, as its plate reflects it, or else the fallback.
func readLight(shoot *capture.Shoot, fallback Light) (Light, warn.List, error) {
	plate := shoot.WhitePlate
	switch {
	case plate != nil && plate.XYZ != nil:
		return Light{Name: measuredLight, White: *plate.XYZ, Absolute: true}, nil, nil
	case plate != nil && plate.Spectrum != "":
		return readPlateSpectrum(shoot.Path(plate.Spectrum), plate.SpectrumOptions())
	case shoot.Illuminant != "":
		light, err := namedLight(shoot.Illuminant)
		return light, nil, err
	}
	return fallback, nil, nil
}

const measuredLight = "white plate"

func namedLight(name string) (Light, error) {
	power, err := colorimetry.Illuminant(name)
	if err != nil {
		return Light{}, err
	}
	return Light{Name: name, White: colorimetry.CIE1931.White(power), Spectrum: power}, nil
}

func readPlateSpectrum(path string, options specfile.Options) (light Light, warnings warn.List, err error) {
	set, err := options.Read(path)
	if err != nil {
		return light, nil, err
	}
	radiance, note, err := set.Radiance()
	if err != nil {
		return light, nil, fmt.Errorf("the white plate's file, %s: %w", path, err)
	}
	peak := slices.Max(radiance.Values)
	switch {
	case note != "" && set.Quantity == spectral.Radiance:
		warnings.Add(warn.Caution("plate-rescaled", "%s: %s, though it declares its unit", path, note))
	case note != "":
		warnings.Add(warn.Note("plate-rescaled", "%s: %s", path, note))
	case set.Luminance == 0 && set.Quantity == spectral.Unknown && (peak == 1 || peak == 100):
		warnings.Add(warn.Serious("plate-relative", "%s has no unit and peaks at exactly %g, so it is probably not a radiance: "+
			"save it in W/(sr m² nm), or add a line with its luminance, such as Lv,120", path, peak))
	}
	return Light{Name: measuredLight, White: colorimetry.CIE1931.Radiance(radiance), Absolute: true, Spectrum: radiance}, warnings, nil
}

// allowForPlate takes a plate's reflectance out of a light that was measured on it, and returns the plate's luminance factor.
func (l *Light) allowForPlate(shoot *capture.Shoot) (factor float64, err error) {
	stated := shoot.WhitePlate.Reflectance
	if factor, isNumber := stated.Number(); isNumber {
		if l.Absolute && factor != 1 {
			l.White = l.White.Scale(1 / factor)
			l.Spectrum.Values = floats.ScaleTo(slices.Clone(l.Spectrum.Values), 1/factor, l.Spectrum.Values)
		}
		return factor, nil
	}
	reflectance, err := stated.Spectrum(shoot.Path(stated.File()))
	if err != nil {
		return 0, err
	}
	if l.Absolute && len(l.Spectrum.Values) > 0 {
		measured := l.Spectrum
		l.Spectrum = colorimetry.Tabulate(measured.Wavelengths, func(nm float64) float64 { return measured.At(nm) / reflectance.At(nm) })
	}
	power, _, err := l.power(shoot.Illuminant)
	if err != nil {
		return 0, err
	}
	plate, white := colorimetry.CIE1931.Reflectance(reflectance, power), colorimetry.CIE1931.White(power)
	for i := range plate {
		share := plate[i] / white[i]
		if l.Absolute {
			l.White[i] /= share
		}
		plate[i] = share * l.White[i]
	}
	l.Plate = new(plate.WithY(l.White[1]))
	return plate[1] / l.White[1], nil
}

// doubts warns of a plate that is brighter than white paper in full sun.
func (l Light) doubts() warn.List {
	const sunlitWhite = 50_000
	if l.White[1] <= sunlitWhite {
		return nil
	}
	return warn.List{warn.Serious("plate-too-bright", "the white plate measures %.3g cd/m², which is more than sunlight gives: "+
		"check that its spectrum is in W/(sr m² nm)", l.White[1])}
}

// sameColour reports whether two lights' chromaticities are too close to matter: within 0.005 in u', v'.
func (l Light) sameColour(other Light) bool {
	return l.White.UV().Distance(other.White.UV()) <= 0.005
}

// differenceFrom describes how a light differs from another in colour or in the shape of its spectrum, or returns "".
func (l Light) differenceFrom(other Light) string {
	// Two radiometers agree on one lamp to a few percent. A lamp of another kind differs by tens, even at the same colour.
	const maxShapeDifference = 0.08
	if !l.sameColour(other) {
		return fmt.Sprintf("by %.3f in u'v'", l.White.UV().Distance(other.White.UV()))
	}
	if len(l.Spectrum.Values) == 0 || len(other.Spectrum.Values) == 0 {
		return ""
	}
	shape := floats.Distance(l.bands(), other.bands(), 1)
	if shape > maxShapeDifference {
		return fmt.Sprintf("the same colour, but its spectrum differs by %.0f %%", 100*shape)
	}
	return ""
}

// bands returns the share of the light in each 20 nm from 420 to 680 nm.
func (l Light) bands() []float64 {
	const first, last, width = 420, 680, 20
	shares := make([]float64, (last-first)/width)
	for nm := first; nm < last; nm++ {
		shares[(nm-first)/width] += l.Spectrum.At(float64(nm) + 0.5)
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// power returns the light's spectrum or, if only its XYZ is known, a stand-in and what to call it:
// the named illuminant, or else daylight or a black body of the same colour temperature.
func (l Light) power(illuminant string) (spectrum colorimetry.Spectrum, standIn string, err error) {
	if len(l.Spectrum.Values) > 0 {
		return l.Spectrum, "", nil
	}
	if illuminant != "" {
		spectrum, err = colorimetry.Illuminant(illuminant)
		return spectrum, illuminant, err
	}
	spectrum, standIn, ok := colorimetry.LightLike(l.White)
	if !ok {
		err = fmt.Errorf("the plate's XYZ is far from any white light: give its spectrum, or an illuminant in %s", capture.ManifestName)
	}
	return spectrum, standIn, err
}
