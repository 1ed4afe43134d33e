package spotread

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/child"
	"github.com/tristim/tristim/devices/internal/reading"
	"github.com/tristim/tristim/spectral"
)

var (
	spectrumLines = regexp.MustCompile(`Spectrum from (\S+) to (\S+) nm in (\d+) steps\s*\n(.*)`)
	resultLine    = regexp.MustCompile(`Result is XYZ: \S+ (\S+) `)
)

// parseReading takes what was printed after the key. Its spectrum is in mW/(sr m² nm), and its "steps" count the values.
func parseReading(text string) (colorimetry.Spectrum, error) {
	match, result := spectrumLines.FindStringSubmatch(text), resultLine.FindStringSubmatch(text)
	switch {
	case result == nil:
		return colorimetry.Spectrum{}, fmt.Errorf("%w: it took no reading%s", devices.ErrRefused, child.Quote(text))
	case match == nil:
		return colorimetry.Spectrum{}, fmt.Errorf("%w: it gave no spectrum: use a spectrometer, not a colorimeter", devices.ErrRefused)
	}
	first, firstErr := reading.Number(match[1])
	last, lastErr := reading.Number(match[2])
	luminance, luminanceErr := reading.Number(result[1])
	if err := errors.Join(firstErr, lastErr, luminanceErr); err != nil {
		return colorimetry.Spectrum{}, err
	}
	fields := reading.Fields(strings.TrimSpace(match[4]))
	if strconv.Itoa(len(fields)) != match[3] || len(fields) < 2 || first >= last {
		return colorimetry.Spectrum{}, fmt.Errorf("%w: %d values came for %s steps from %g to %g nm",
			devices.ErrBadReply, len(fields), match[3], first, last)
	}
	var spectrum colorimetry.Spectrum
	for i, field := range fields {
		milliwatts, err := reading.Number(field)
		if err != nil {
			return colorimetry.Spectrum{}, err
		}
		spectrum.Wavelengths = append(spectrum.Wavelengths, first+(last-first)*float64(i)/float64(len(fields)-1))
		spectrum.Values = append(spectrum.Values, milliwatts/1000)
	}
	// Beyond this range an instrument sees little but its own noise, and colour needs none of it.
	spectrum = within(spectrum, reading.First, reading.Last)
	if err := (spectral.Sample{Name: "reading", Spectrum: spectrum}).CheckColorimetric(); err != nil {
		return colorimetry.Spectrum{}, fmt.Errorf("%w: %w", devices.ErrBadReply, err)
	}
	if err := reading.Check(spectrum); err != nil {
		return colorimetry.Spectrum{}, err
	}
	return spectrum, reading.CheckLuminance(spectrum, luminance)
}

func within(spectrum colorimetry.Spectrum, first, last float64) colorimetry.Spectrum {
	var part colorimetry.Spectrum
	for i, nm := range spectrum.Wavelengths {
		if nm >= first-1e-6 && nm <= last+1e-6 {
			part.Wavelengths = append(part.Wavelengths, nm)
			part.Values = append(part.Values, spectrum.Values[i])
		}
	}
	return part
}
