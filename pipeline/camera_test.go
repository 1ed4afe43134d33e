package pipeline_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/raster"
)

func TestACalibrationsCameraIsUndoneOrItsAbsenceRefused(t *testing.T) {
	shoot := shootStripes(t, "R", "G", "B")
	sagging := camera.New(3*stripeWidth, sceneHeight, 4095)
	sagging.Response = &camera.Response{Coefficients: []float64{0.1}}
	sagging.Filters = []camera.Filter{{Name: "R"}, {Name: "G"}, {Name: "B"}}
	plain := calibrate.Calibration{
		Version: calibrate.Version,
		Filters: []string{"R", "G", "B"},
		Model:   calibrate.Model{Fit: calibrate.LeastSquares, Matrix: [][]float64{{190, 0, 0}, {0, 200, 0}, {0, 0, 220}}},
		Light:   calibrate.Light{White: stripesWhite},
	}
	corrected := plain
	corrected.Camera = sagging
	path := filepath.Join(t.TempDir(), "cal.json")
	expect.NoError(t, corrected.Save(path))
	loaded, err := calibrate.Load(path)
	expect.NoError(t, err)
	expect.Equal(t, "version", loaded.Version, 2)

	withCamera, err := linear.OpenWith(t.Context(), shoot, corrected.Corrections())
	expect.NoError(t, err)
	defer withCamera.Close()
	img, _, err := pipeline.Develop(t.Context(), shoot, withCamera, loaded)
	expect.NoError(t, err)
	expect.Equal(t, "corrections", strings.Join(img.Metadata.Optics.Corrections, " "), "response")
	pixels, err := raster.Load(t.Context(), img.Source)
	expect.NoError(t, err)
	expect.Near(t, "X", float64(pixels.Pixel(stripeWidth, 0)[0]), 190*0.64*(1+64.0/4095)/(1+100.0/4095), 1e-3)

	without, err := linear.Open(t.Context(), shoot)
	expect.NoError(t, err)
	defer without.Close()
	_, _, err = pipeline.Develop(t.Context(), shoot, without, loaded)
	expect.Error(t, err, "linear.OpenWith")
	_, _, err = pipeline.Develop(t.Context(), shoot, withCamera, &plain)
	expect.Error(t, err, "linear.OpenWith")
	_, err = loaded.Verify(&calibrate.Measurement{Filters: plain.Filters, Patches: []calibrate.Patch{{Response: []float64{1, 1, 1}}}})
	expect.Error(t, err, "linear.OpenWith")
}
