// Package reading parses and checks what spectroradiometers report.
package reading

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
)

// The range of every serial instrument here, in nm.
const (
	First = 380
	Last  = 780
)

// Noise may take a value below zero by the larger of these: a share of the peak, and a radiance in W/(sr m² nm).
const (
	noiseShare = 0.1
	noiseFloor = 1e-4
)

// Number parses a finite decimal number, which may be padded with spaces.
func Number(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, line.Unexpected(text)
	}
	return value, nil
}

// Fields splits a reply at its commas, ignoring spaces and a comma at the end.
func Fields(reply string) []string {
	fields := strings.Split(strings.TrimSuffix(reply, ","), ",")
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	return fields
}

// Spectrum checks values that should run from First to Last in the given step.
func Spectrum(values []float64, step float64) (colorimetry.Spectrum, error) {
	spectrum := colorimetry.Spectrum{Wavelengths: colorimetry.Grid(First, Last, step), Values: values}
	if len(values) != len(spectrum.Wavelengths) {
		return colorimetry.Spectrum{}, fmt.Errorf("%w: the spectrum has %d values, not %d", devices.ErrBadReply, len(values), len(spectrum.Wavelengths))
	}
	if err := Check(spectrum); err != nil {
		return colorimetry.Spectrum{}, err
	}
	return spectrum, nil
}

// Check refuses a spectrum with a value that is not finite, or further below zero than noise would take it.
func Check(spectrum colorimetry.Spectrum) error {
	lowest := -noiseFloor
	for _, value := range spectrum.Values {
		lowest = min(lowest, -noiseShare*value)
	}
	for i, value := range spectrum.Values {
		if math.IsNaN(value) || math.IsInf(value, 0) || value < lowest {
			return fmt.Errorf("%w: the radiance at %g nm is %g, so the measurement failed", devices.ErrBadReply, spectrum.Wavelengths[i], value)
		}
	}
	return nil
}

// CheckLuminance refuses a spectrum that does not give the luminance, in cd/m², that its instrument reports.
func CheckLuminance(spectrum colorimetry.Spectrum, reported float64) error {
	const allowedShare, allowedLuminance = 0.03, 0.01
	computed := colorimetry.CIE1931.Radiance(spectrum)[1]
	if math.Abs(computed-reported) > allowedShare*math.Abs(reported)+allowedLuminance {
		return fmt.Errorf("%w: the spectrum's luminance is %.5g cd/m² but the instrument reports %.5g, "+
			"so the data are damaged or in other units", devices.ErrBadReply, computed, reported)
	}
	return nil
}

// Measure calls measure on a clean line, and names the driver in its error.
func Measure(ctx context.Context, l *line.Line, driver string, measure func(context.Context) (colorimetry.Spectrum, error)) (colorimetry.Spectrum, error) {
	var spectrum colorimetry.Spectrum
	err := l.Exchange(ctx, func() (err error) {
		spectrum, err = measure(ctx)
		return err
	})
	if err != nil {
		err = line.Advise(err, "check the instrument and its cable, and measure again")
		return colorimetry.Spectrum{}, fmt.Errorf("%s: measuring: %w", driver, err)
	}
	return spectrum, nil
}
