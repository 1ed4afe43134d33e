package sim

import (
	"math"
	"slices"

	"github.com/tristim/tristim/colorimetry"
)

const firstWavelength, lastWavelength = 380, 780

// curve is a spectrum sampled every nanometre from firstWavelength to lastWavelength.
type curve []float64

func newCurve(at func(nm float64) float64) curve {
	c := make(curve, lastWavelength-firstWavelength+1)
	for i := range c {
		c[i] = at(float64(firstWavelength + i))
	}
	return c
}

func (c curve) at(nm float64) float64 { return c[int(nm)-firstWavelength] }

func (c curve) scaled(factor float64) curve {
	return newCurve(func(nm float64) float64 { return c.at(nm) * factor })
}

func (c curve) spectrum() colorimetry.Spectrum {
	return colorimetry.Spectrum{
		Wavelengths: newCurve(func(nm float64) float64 { return nm }),
		Values:      slices.Clone(c),
	}
}

// integral integrates a function of wavelength over the range of a curve.
func integral(at func(nm float64) float64) float64 {
	sum := 0.0
	for _, v := range newCurve(at) {
		sum += v
	}
	return sum
}

// lobe is a Gaussian with a different standard deviation, in nm, below and above its peak.
type lobe struct{ height, peak, below, above float64 }

func (l lobe) at(nm float64) float64 {
	width := l.above
	if nm < l.peak {
		width = l.below
	}
	t := (nm - l.peak) / width
	return l.height * math.Exp(-t*t/2)
}

// rise is a logistic step from 0 to 1 around edge.
func rise(nm, edge, softness float64) float64 {
	return 1 / (1 + math.Exp((edge-nm)/softness))
}
