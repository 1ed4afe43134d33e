package sim

import (
	"cmp"

	"github.com/tristim/tristim/colorimetry"
)

// xenonLines are what a filtered xenon arc adds to daylight, as a share of it.
var xenonLines = []lobe{{0.16, 467, 6, 6}, {0.06, 492, 4, 4}, {0.08, 688, 5, 5}, {0.3, 764, 4, 4}}

// newLamp returns the radiance of a perfect diffuser of the given luminance under the named illuminant or, without
// a name, under artificial sunlight: D55 with the lines of a xenon arc.
func newLamp(name string, luminance float64) (curve, error) {
	illuminant, err := colorimetry.Illuminant(cmp.Or(name, "D55"))
	if err != nil {
		return nil, err
	}
	lamp := newCurve(func(nm float64) float64 {
		power := illuminant.At(nm)
		if name == "" {
			for _, line := range xenonLines {
				power *= 1 + line.at(nm)
			}
		}
		return power
	})
	return lamp.scaled(luminance / colorimetry.CIE1931.Radiance(lamp.spectrum())[1]), nil
}
