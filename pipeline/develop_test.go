package pipeline_test

import (
	"math"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

// The scene is three upright stripes: the white plate, a colour, and a lamp that clips.
const stripeWidth, sceneHeight = 8, 8

// stripeCounts are what each filter counts in each stripe. The green shutter stays open 10 % too long.
var stripeCounts = map[string][3]uint16{
	"R": {1000, 640, 4095},
	"G": {1100, 275, 4095},
	"B": {1000, 90, 4095},
}

var stripesWhite = colorimetry.XYZ{190, 200, 220}

// shootStripes shoots the scene through the filters in the given order.
func shootStripes(t *testing.T, order ...string) *capture.Shoot {
	t.Helper()
	shoot := &capture.Shoot{Dir: t.TempDir(), Manifest: capture.Manifest{
		Saturation: 4095,
		Align:      new(false),
		WhitePlate: &capture.WhitePlate{Region: raster.Region{0, 0, stripeWidth, sceneHeight}, XYZ: &stripesWhite},
	}}
	for _, filter := range order {
		pix := make([]uint16, 3*stripeWidth*sceneHeight)
		for i := range pix {
			pix[i] = stripeCounts[filter][i/stripeWidth%3]
		}
		frame := capture.Frame{File: filter + ".tif", Kind: capture.Light, Filter: filter}
		expect.NoError(t, tiff.WriteGrey16(shoot.Path(frame.File), 3*stripeWidth, sceneHeight, pix))
		shoot.Frames = append(shoot.Frames, frame)
	}
	return shoot
}

// developStripes develops the scene, shot in the given order, with a model that takes responses of 1, 1, 1 to white.
func developStripes(t *testing.T, model calibrate.Model, order ...string) (*raster.Image, *raster.Mask) {
	t.Helper()
	shoot, white := shootStripes(t, order...), stripesWhite
	channels, err := linear.Open(t.Context(), shoot)
	expect.NoError(t, err)
	defer channels.Close()
	calibration := &calibrate.Calibration{Filters: []string{"R", "G", "B"}, Model: model, Light: calibrate.Light{White: white.WithY(100)}}
	img, _, err := pipeline.Develop(t.Context(), shoot, channels, calibration)
	expect.NoError(t, err)
	expect.Equal(t, "white", img.Metadata.White, white)
	expect.Equal(t, "absolute", img.Metadata.Absolute, true)
	pixels, err := raster.Load(t.Context(), img.Source)
	expect.NoError(t, err)
	return pixels, img.Mask
}

func TestDevelopAppliesTheModelWhateverTheOrderOfTheFilters(t *testing.T) {
	const r, g, b = 0.64, 0.25, 0.09 // the colour's responses over the plate's
	for _, c := range []struct {
		model calibrate.Model
		want  colorimetry.XYZ
	}{{
		model: calibrate.Model{Fit: calibrate.LeastSquares, Matrix: [][]float64{{120, 40, 30}, {50, 140, 10}, {0, 20, 200}}},
		want:  colorimetry.XYZ{120*r + 40*g + 30*b, 50*r + 140*g + 10*b, 20*g + 200*b},
	}, {
		model: calibrate.Model{
			Fit:    calibrate.RootPolynomial,
			Matrix: [][]float64{{150, 0, 0, 40, 0, 0}, {0, 170, 0, 0, 30, 0}, {0, 0, 200, 0, 0, 20}},
			Roots:  [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		},
		want: colorimetry.XYZ{150*r + 40*math.Sqrt(r*g), 170*g + 30*math.Sqrt(g*b), 200*b + 20*math.Sqrt(b*r)},
	}} {
		for _, order := range [][]string{{"R", "G", "B"}, {"B", "R", "G"}, {"G", "R", "B"}} {
			pixels, mask := developStripes(t, c.model, order...)
			got := colorimetry.FromPixel(pixels.Pixel(stripeWidth, 0))
			expect.AllNear(t, string(c.model.Fit)+" from "+order[0]+" first", got[:], c.want[:], 1e-3)
			expect.Equal(t, "clipped pixels", mask.Count(raster.Clipped), stripeWidth*sceneHeight)
			expect.Equal(t, "the lamp", mask.At(2*stripeWidth, 0), raster.Clipped)
		}
	}
}
