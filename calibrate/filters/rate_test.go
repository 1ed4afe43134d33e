package filters

import (
	"math"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
)

func TestF1PrimeIsNormalisedUnderIlluminantA(t *testing.T) {
	grid := colorimetry.Grid(360, 830, 1)
	var set []Filter
	for name, peak := range map[string]float64{"R": 620, "G": 530, "B": 460} {
		bell := func(nm float64) float64 { return math.Exp(-(nm - peak) * (nm - peak) / (2 * 20 * 20)) }
		set = append(set, Filter{Name: name, Spectrum: colorimetry.Tabulate(grid, bell)})
	}
	r, err := Rate(set)
	expect.NoError(t, err)
	// CIE 15 defines illuminant A by Planck's law with these constants.
	lampA := func(nm float64) float64 { return math.Pow(nm, -5) / (math.Exp(1.435e7/(2848*nm)) - 1) }
	for i, approximation := range r.Approximations {
		var eye, camera float64
		for _, nm := range grid {
			eye += lampA(nm) * colorimetry.CIE1931.At(nm)[i]
			camera += lampA(nm) * approximation.At(nm)
		}
		var difference, area float64
		for _, nm := range grid {
			difference += math.Abs(eye/camera*approximation.At(nm) - colorimetry.CIE1931.At(nm)[i])
			area += colorimetry.CIE1931.At(nm)[i]
		}
		expect.Near(t, "f1'", r.F1[i], difference/area, 1e-5)
	}
}
