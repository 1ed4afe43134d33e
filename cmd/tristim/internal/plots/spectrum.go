package plots

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tristim/tristim/spectral"
)

var spectrumAxes = map[spectral.Quantity]string{
	spectral.Unknown:     "value (no unit declared)",
	spectral.Radiance:    "radiance (W/(sr m² nm))",
	spectral.Flux:        "flux or intensity (W/nm or W/(sr nm))",
	spectral.Relative:    "relative power",
	spectral.Irradiance:  "irradiance (W/(m² nm))",
	spectral.Reflectance: "reflectance or transmittance",
}

// Spectra draws the spectra of a set. It names them if each can have a style of its own, and thins out a large set evenly.
func Spectra(title string, set *spectral.Set) *Figure {
	const mostNamed, mostDrawn = 7, 200
	count := len(set.Samples)
	drawn := min(count, mostDrawn)
	if drawn < count {
		title += fmt.Sprintf(" (%d of %d spectra)", drawn, count)
	}
	f := newFigure("spectra", title, "wavelength (nm)", spectrumAxes[set.Quantity])
	f.width = 1.5 * standardWidth
	nm := set.Samples[0].Wavelengths
	var lowest, highest float64
	for i := range drawn {
		sample := set.Samples[i*count/drawn]
		lowest = min(lowest, slices.Min(sample.Values))
		highest = max(highest, slices.Max(sample.Values))
		name, style := fmt.Sprintf("%.40s", sample.Name), lineStyle(i)
		if count > mostNamed {
			name, style.Width, style.Dashes = "", 0.5, nil
		}
		f.line(name, spectrumPoints(sample.Spectrum), style)
	}
	f.limit(nm[0], nm[len(nm)-1], lowest, highest+cmp.Or(0.05*highest-0.05*lowest, 1))
	return f
}
