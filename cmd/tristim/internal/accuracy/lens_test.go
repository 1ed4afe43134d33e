package accuracy

import (
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/characteriseop"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

var lensScenes = []string{"lens-chart", "lens-toys", "lens-cloth", "lens-bright"}

// scoreLensScene develops one of the reference shoots that were rendered through a faulty lens.
func scoreLensScene(t *testing.T, calibration *calibrateop.Result, name string) sceneScore {
	t.Helper()
	dir := testenv.Data(t, "shoots", name)
	shoot, err := capture.Open(dir)
	expect.NoError(t, err)
	truth := loadXYZ(t, filepath.Join(dir, "truth.tif"))
	return scoreScene(t, truth, loadXYZ(t, developWith(t, calibration, dir)), shoot.WhitePlate.Region)
}

func TestLensGeometryAndFocusAlone(t *testing.T) {
	options := calibrate.Options{Method: calibrate.RootPolynomial}
	c := calibrateOn(t, calibrateop.Request{Shoot: testenv.Data(t, "shoots", "lens-chart"), Options: options})
	for _, name := range lensScenes {
		s := scoreLensScene(t, c, name)
		t.Logf("%s: %+.2f", name, s)
		expect.AtMost(t, name+" 99th percentile", s.p99, 5)
	}
}

func TestLensWithEveryCorrection(t *testing.T) {
	request := characteriseop.Request{Shoot: testenv.Data(t, "shoots", "lens-lamp"), Output: filepath.Join(t.TempDir(), "camera.json")}
	measured, err := characteriseop.Run(t.Context(), request)
	expect.NoError(t, err)
	expect.Equal(t, "warnings", len(measured.Warnings), 0)
	c := calibrateOn(t, calibrateop.Request{
		Shoot:      testenv.Data(t, "shoots", "lens-chart"),
		CameraFile: request.Output,
		Options:    calibrate.Options{Method: calibrate.RootPolynomial},
	})
	for _, name := range lensScenes {
		s := scoreLensScene(t, c, name)
		expect.AtMost(t, name+" mean", s.mean, 0.6)
		expect.AtMost(t, name+" 99th percentile", s.p99, 2.4)
		expect.AtMost(t, name+" dark mean", s.darkMean, 0.9)
	}
}
