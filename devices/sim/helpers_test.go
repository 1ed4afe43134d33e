package sim_test

import (
	"math"
	"testing"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"gonum.org/v1/gonum/stat"
)

const (
	goodExposure = 50 * time.Millisecond
	black        = 256
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.5g, want %.5g ± %.2g", what, got, want, tolerance)
	}
}

// newRig returns a rig, 320x240 unless told otherwise, that shows a scene.
func newRig(t testing.TB, scene string, options sim.Options) *sim.Rig {
	t.Helper()
	if options.Width == 0 {
		options.Width, options.Height = 320, 240
	}
	rig, err := sim.New(options)
	expect.NoError(t, err)
	expect.NoError(t, rig.Show(scene))
	return rig
}

func capture(t testing.TB, rig *sim.Rig, slot int, exposure time.Duration) *devices.Frame {
	t.Helper()
	expect.NoError(t, rig.Wheel().Move(t.Context(), slot))
	frame, err := rig.Camera().Capture(t.Context(), exposure)
	expect.NoError(t, err)
	return frame
}

func measure(t *testing.T, rig *sim.Rig) colorimetry.Spectrum {
	t.Helper()
	radiance, err := rig.Radiometer().Measure(t.Context())
	expect.NoError(t, err)
	return radiance
}

func truth(t *testing.T, rig *sim.Rig) *raster.Image {
	t.Helper()
	image, err := rig.Truth(t.Context())
	expect.NoError(t, err)
	return image
}

func xyzAt(image *raster.Image, p raster.Point) colorimetry.XYZ {
	c := image.Pixel(int(math.Round(p[0])), int(math.Round(p[1])))
	return colorimetry.XYZ{float64(c[0]), float64(c[1]), float64(c[2])}
}

func around(p raster.Point, reach int) raster.Region {
	return raster.Region{int(math.Round(p[0])) - reach, int(math.Round(p[1])) - reach, 2*reach + 1, 2*reach + 1}
}

// signals returns a region's counts above black.
func signals(frame *devices.Frame, region raster.Region) []float64 {
	var values []float64
	x0, y0, x1, y1 := region.Edges()
	for y := y0; y < y1; y++ {
		for x := x0; x < x1; x++ {
			values = append(values, float64(frame.Pix[y*frame.Width+x])-black)
		}
	}
	return values
}

func meanSignal(frame *devices.Frame, region raster.Region) float64 {
	return stat.Mean(signals(frame, region), nil)
}
