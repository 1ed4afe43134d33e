package calibrate

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

// A painted shoot shows the ColorChecker in squares of patchSide pixels, above a white plate as wide as the chart.
const (
	patchSide                   = 20
	paintedWidth, paintedHeight = 6 * patchSide, 5 * patchSide
	plateTop                    = 4 * patchSide
	countsPerUnit, fullScale    = 500, 65535
)

// retouch changes the count of a painted shoot's pixel.
type retouch func(x, y int, count float64) float64

func untouched(_, _ int, count float64) float64 { return count }

// paintShoot writes the frames of a noiseless camera whose three filters see X, Y and Z under D65.
func paintShoot(t *testing.T, change retouch) *capture.Shoot {
	t.Helper()
	scene := checkerSeenBy(t, lutherCamera)
	shoot := &capture.Shoot{Dir: t.TempDir(), Manifest: capture.Manifest{
		Saturation: fullScale,
		Align:      new(false),
		Illuminant: "D65",
		WhitePlate: &capture.WhitePlate{Region: raster.Region{0, plateTop, paintedWidth, patchSide}},
		Charts:     []capture.Chart{{Layout: "colorchecker24", Corners: []raster.Point{{10, 10}, {110, 10}, {110, 70}, {10, 70}}}},
	}}
	for channel, filter := range []string{"X", "Y", "Z"} {
		pix := make([]uint16, paintedWidth*paintedHeight)
		for i := range pix {
			x, y := i%paintedWidth, i/paintedWidth
			colour := scene.Light.White
			if y < plateTop {
				colour = scene.Patches[y/patchSide*6+x/patchSide].Reference
			}
			pix[i] = uint16(math.Round(change(x, y, countsPerUnit*colour[channel])))
		}
		frame := capture.Frame{File: filter + ".tif", Kind: capture.Light, Filter: filter}
		expect.NoError(t, tiff.WriteGrey16(shoot.Path(frame.File), paintedWidth, paintedHeight, pix))
		shoot.Frames = append(shoot.Frames, frame)
	}
	return shoot
}

func measureShoot(t *testing.T, shoot *capture.Shoot) (*Measurement, error) {
	t.Helper()
	channels, err := linear.Open(t.Context(), shoot)
	expect.NoError(t, err)
	defer channels.Close()
	return Measure(t.Context(), shoot, channels)
}

func expectWarning(t *testing.T, warnings []string, parts ...string) {
	t.Helper()
	expect.Contains(t, strings.Join(warnings, "\n"), parts...)
}

func TestPatchesAndPlateAreRead(t *testing.T) {
	m, err := measureShoot(t, paintShoot(t, untouched))
	expect.NoError(t, err)
	expect.Equal(t, "warnings", strings.Join(m.Warnings, "\n"), "")
	expect.Equal(t, "patches", len(m.Patches), 24)
	plate := m.Light.White.Scale(countsPerUnit)
	expect.AllNear(t, "plate", m.Plate, plate[:], 0.5)
	for _, p := range m.Patches {
		want := p.Reference.Scale(countsPerUnit)
		expect.AllNear(t, p.Label(), p.Response, want[:], 0.51)
	}
}

func TestClippedExcludedAndCutOffPatchesAreNotFitted(t *testing.T) {
	shoot := paintShoot(t, func(x, y int, count float64) float64 {
		if x >= 9 && x <= 11 && y >= 60 && y < plateTop { // a streak over a quarter of the area that is sampled in patch 19
			return fullScale
		}
		return count
	})
	shoot.Charts[0].Exclude = []int{3}
	m, err := measureShoot(t, shoot)
	expect.NoError(t, err)
	c := mustFit(t, m, Options{KeepOutliers: true})
	expect.Equal(t, "patch 19", c.Patches[18].LeftOut, "it is clipped")
	expect.Equal(t, "patch 3", c.Patches[2].LeftOut, "it was excluded")
	expect.Equal(t, "patches in use", c.Errors.Patches, 22)
	expectWarning(t, c.Warnings, "patch 19", "is left out")

	shoot = paintShoot(t, untouched)
	shoot.Charts[0].Corners = []raster.Point{{-3, 10}, {110, 10}, {110, 70}, {-3, 70}}
	m, err = measureShoot(t, shoot)
	expect.NoError(t, err)
	expect.Equal(t, "patch 1", m.Patches[0].LeftOut, "it is out of frame")
}

func TestABadPlateIsRefusedOrReported(t *testing.T) {
	onPlate := func(change func(x int, count float64) float64) *capture.Shoot {
		return paintShoot(t, func(x, y int, count float64) float64 {
			if y < plateTop {
				return count
			}
			return change(x, count)
		})
	}
	_, err := measureShoot(t, onPlate(func(x int, count float64) float64 {
		if x < paintedWidth/10 {
			return fullScale
		}
		return count
	}))
	expect.Error(t, err, "white plate", "clipped in 10 %")

	_, err = measureShoot(t, onPlate(func(int, float64) float64 { return 100 }))
	expect.Error(t, err, "white plate", "black")

	m, err := measureShoot(t, onPlate(func(x int, count float64) float64 { return count * (0.6 + 0.5*float64(x)/paintedWidth) }))
	expect.NoError(t, err)
	expectWarning(t, m.Warnings, "the white plate varies by 17 %") // a ramp of 0.5 about 0.85: 0.5 / √12 / 0.85
}

// writeLabReference gives a shoot's chart a CGATS file in which every patch has one CIELAB colour.
func writeLabReference(t *testing.T, shoot *capture.Shoot, header string, lab colorimetry.Lab) {
	t.Helper()
	text := "CGATS.17\n" + header + "\nBEGIN_DATA_FORMAT\nSAMPLE_ID LAB_L LAB_A LAB_B\nEND_DATA_FORMAT\nBEGIN_DATA\n"
	for i := range 24 {
		text += fmt.Sprintln(i+1, lab[0], lab[1], lab[2])
	}
	expect.NoError(t, os.WriteFile(shoot.Path("reference.txt"), []byte(text+"END_DATA\n"), 0o666))
	shoot.Charts[0].Reference = "reference.txt"
}

func TestAReferenceForAnotherIlluminantIsAdaptedByBradford(t *testing.T) {
	lab := colorimetry.Lab{50, 15, -50}
	shoot := paintShoot(t, untouched)
	shoot.WhitePlate = nil
	shoot.Charts[0].Illuminant = "D50"
	writeLabReference(t, shoot, "", lab)
	m, err := measureShoot(t, shoot)
	expect.NoError(t, err)
	// The matrix is from Bruce Lindbloom's table of chromatic adaptations.
	d50ToD65 := colorimetry.Matrix{{0.9555766, -0.0230393, 0.0631636}, {-0.0282895, 1.0099416, 0.0210077}, {0.0122982, -0.0204830, 1.3299098}}
	want := d50ToD65.Apply(lab.XYZ(colorimetry.XYZ{96.422, 100, 82.521}))
	expect.AllNear(t, "reference", m.Patches[0].Reference[:], want[:], 0.02)
	expectWarning(t, m.Warnings, "adapted to the shoot's light")
}

func TestAReferenceForTheTenDegreeObserverIsRefused(t *testing.T) {
	shoot := paintShoot(t, untouched)
	writeLabReference(t, shoot, `OBSERVER_ANGLE "10"`, colorimetry.Lab{50, 0, 0})
	_, err := measureShoot(t, shoot)
	expect.Error(t, err, "10° observer")
}
