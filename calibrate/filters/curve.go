// Package filters rates a set of filters from their spectral curves, chooses among them, and derives a calibration.
//
// Curves are interpolated linearly, and summed at every nm from 360 to 830 against the CIE 1931 observer.
package filters

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

// Filter is a channel's relative response to equal energy at each wavelength. The filters of a set share one scale.
type Filter struct {
	Name string
	colorimetry.Spectrum
}

var wavelengths = colorimetry.Grid(colorimetry.FirstWavelength, colorimetry.LastWavelength, 1)

func sampled(s colorimetry.Spectrum) []float64 { return colorimetry.Tabulate(wavelengths, s.At).Values }

// Names returns the filters' names, in order.
func Names(set []Filter) []string {
	names := make([]string, len(set))
	for i, f := range set {
		names[i] = f.Name
	}
	return names
}

// Complete decides what a measured curve is outside its range, and says so in the note. Beyond an end that has faded to a
// tenth of the peak it is 0. Any other end is held, which is allowed only outside 410-690 nm, where the eye sees little.
func Complete(curve spectral.Sample) (whole colorimetry.Spectrum, note string, err error) {
	const faded, edge, latestStart, earliestEnd = 0.1, 1e-6, 410, 690
	nm, values := slices.Clone(curve.Wavelengths), slices.Clone(curve.Values)
	if len(nm) < 2 {
		return whole, "", fmt.Errorf("%q is not a spectral curve: give wavelengths and values", curve.Name)
	}
	first := nm[0]
	last := nm[len(nm)-1]
	peak := slices.Max(values)
	fadesBelow, fadesAbove := values[0] <= faded*peak, values[len(nm)-1] <= faded*peak
	if !fadesBelow && first > latestStart || !fadesAbove && last < earliestEnd {
		return whole, "", fmt.Errorf("%q covers only %g-%g nm and stops while it is still high, so the rest would be a guess: "+
			"give 400-700 nm, or go on until it has faded", curve.Name, first, last)
	}
	if fadesBelow {
		nm, values = slices.Insert(nm, 0, first-edge), slices.Insert(values, 0, 0)
	}
	if fadesAbove {
		nm = append(nm, last+edge)
		values = append(values, 0)
	}
	var assumed []string
	if first > colorimetry.FirstWavelength {
		assumed = append(assumed, fmt.Sprintf("%.3g below %g nm", values[0], first))
	}
	if last < colorimetry.LastWavelength {
		assumed = append(assumed, fmt.Sprintf("%.3g above %g nm", values[len(nm)-1], last))
	}
	if len(assumed) > 0 {
		note = curve.Name + " is taken as " + strings.Join(assumed, " and ")
	}
	return colorimetry.Spectrum{Wavelengths: nm, Values: values}, note, nil
}

// check refuses a set that is empty or has a filter that sees nothing.
func check(set []Filter) error {
	if len(set) == 0 {
		return errors.New("there are no filters")
	}
	for _, f := range set {
		if len(f.Values) == 0 || !(floats.Sum(sampled(f.Spectrum)) > 0) {
			return fmt.Errorf("filter %q passes nothing within 360-830 nm: check its curve and the sensor's, or leave it out", f.Name)
		}
	}
	return nil
}

// Behind returns the filter as a sensor with the given response to energy sees through it.
func (f Filter) Behind(sensor colorimetry.Spectrum) Filter {
	nodes := slices.Concat(wavelengths, f.Wavelengths, sensor.Wavelengths)
	slices.Sort(nodes)
	return Filter{
		Name:     f.Name,
		Spectrum: colorimetry.Tabulate(slices.Compact(nodes), func(nm float64) float64 { return f.At(nm) * sensor.At(nm) }),
	}
}

// Leak returns the share of the curve's area that lies outside 360-830 nm, which no figure of this package counts.
func (f Filter) Leak() float64 {
	var all, outside float64
	for i := 1; i < len(f.Values); i++ {
		from, to := f.Wavelengths[i-1], f.Wavelengths[i]
		height := math.Abs(f.Values[i-1]+f.Values[i]) / 2
		inside := max(0, min(to, colorimetry.LastWavelength)-max(from, colorimetry.FirstWavelength))
		all, outside = all+height*(to-from), outside+height*(to-from-inside)
	}
	return outside / all
}
