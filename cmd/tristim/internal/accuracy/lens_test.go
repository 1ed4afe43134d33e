package accuracy

import (
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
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
