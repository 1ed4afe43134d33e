package accuracy

import (
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

func loadXYZ(t *testing.T, path string) *raster.Image {
	t.Helper()
	file, err := xyzimage.Open(path)
	expect.NoError(t, err)
	defer file.Close()
	img, err := raster.Load(t.Context(), file)
	expect.NoError(t, err)
	return img
}

func meanOf(img *raster.Image, region raster.Region) (sum colorimetry.XYZ) {
	x0, y0, x1, y1 := region.Edges()
	for y := y0; y < y1; y++ {
		for x := x0; x < x1; x++ {
			p := img.Pixel(x, y)
			sum = sum.Add(colorimetry.XYZ{float64(p[0]), float64(p[1]), float64(p[2])})
		}
	}
	return sum.Scale(1 / float64(region[2]*region[3]))
}

// score returns the mean and 99th percentile of CIEDE2000 between 5x5 means, with the true plate as white,
// over pixels of true L* 30 or more that are over 12 pixels from the border.
func score(truth, got *raster.Image, plate raster.Region) (mean, p99 float64) {
	white := meanOf(truth, plate)
	var errors []float64
	for y := 12; y < truth.Height-12; y++ {
		for x := 12; x < truth.Width-12; x++ {
			around := raster.Region{x - 2, y - 2, 5, 5}
			if want := meanOf(truth, around).Lab(white); want[0] >= 30 {
				errors = append(errors, colorimetry.DeltaE00(want, meanOf(got, around).Lab(white)))
			}
		}
	}
	return stat.Mean(errors, nil), robust.Quantile(errors, 0.99)
}

func calibrateOn(t *testing.T, request calibrateop.Request) *calibrateop.Result {
	t.Helper()
	request.Output = filepath.Join(t.TempDir(), "cal.json")
	result, err := calibrateop.Run(t.Context(), request)
	expect.NoError(t, err)
	return result
}

func developWith(t *testing.T, calibration *calibrateop.Result, shoot string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "xyz.tif")
	_, err := developop.Run(t.Context(), developop.Request{Shoot: shoot, Calibration: calibration.File, Output: path, NoPreview: true})
	expect.NoError(t, err)
	return path
}
