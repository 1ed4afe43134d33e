package sequence

import (
	"context"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/spectral/specfile"
)

// steadyRadiometer always reads one spectrum.
type steadyRadiometer struct {
	devices.Radiometer
	radiance colorimetry.Spectrum
}

func (r steadyRadiometer) Measure(context.Context) (colorimetry.Spectrum, error) {
	return r.radiance, nil
}

// finishPlate returns a shoot whose plate had one radiance before the frames and another after them.
func finishPlate(t *testing.T, before, after func(nm float64) float64) *capture.Shoot {
	t.Helper()
	grid := colorimetry.Grid(380, 780, 5)
	s := &session{
		rig:     &Rig{Radiometer: steadyRadiometer{radiance: colorimetry.Tabulate(grid, after)}},
		shoot:   &capture.Shoot{Dir: t.TempDir(), Manifest: capture.Manifest{WhitePlate: &capture.WhitePlate{}}},
		onPlate: true,
	}
	s.Plate = &raster.Region{0, 0, 1, 1}
	s.Before = colorimetry.Tabulate(grid, before)
	expect.NoError(t, s.plateAfter(t.Context()))
	return s.shoot
}

func equalEnergy(radiance float64) func(float64) float64 {
	return func(float64) float64 { return radiance }
}

func TestThePlatesSpectrumIsTheMeanOfBeforeAndAfter(t *testing.T) {
	shoot := finishPlate(t, equalEnergy(0.004), equalEnergy(0.005))
	set, err := specfile.Read(shoot.Path(shoot.WhitePlate.Spectrum))
	expect.NoError(t, err)
	expect.Near(t, "radiance", set.Samples[0].At(550), 0.0045, 1e-9)
	expect.Contains(t, strings.Join(shoot.Warnings, "\n"), "drifted by +25.0 % in luminance")
}

func TestALampThatDriftsOnlyInColourIsReported(t *testing.T) {
	// The slope pivots on 560 nm, the centroid of ȳ, so the luminance stays as it was.
	redder := func(nm float64) float64 { return 0.004 * (1 + (nm-560)/2000) }
	shoot := finishPlate(t, equalEnergy(0.004), redder)
	expect.Contains(t, strings.Join(shoot.Warnings, "\n"), "the lamp drifted", "0.0 % in luminance")
}
