package accuracy

import (
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/cmd/tristim/internal/demo"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/filtersop"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

func fromCurves(t *testing.T, request filtersop.Request) (*filtersop.Result, *calibrateop.Result) {
	t.Helper()
	request.Output = filepath.Join(t.TempDir(), "cal.json")
	result, err := filtersop.Run(t.Context(), request)
	expect.NoError(t, err)
	return result, &calibrateop.Result{File: result.File}
}

func TestFiltersOfThePaper(t *testing.T) {
	result, c := fromCurves(t, filtersop.Request{Files: []string{testenv.Data(t, "filters", "near_luther.csv")}})
	expect.AllNear(t, "q", result.Q, []float64{0.999, 0.992, 0.983}, 0.0005)
	checkScore(t, c, "toys", 0.55, 1.7)
}

func TestFiltersCalibrateTheSimulatedRig(t *testing.T) {
	dir := t.TempDir()
	demo, err := demo.Run(t.Context(), demo.Request{Dir: dir, Size: [2]int{400, 300}}, func(string) {})
	expect.NoError(t, err)
	rig, err := sim.New(sim.Options{Width: 400, Height: 300})
	expect.NoError(t, err)
	var curves spectral.Set
	for i, s := range rig.Sensitivities() {
		curves.Samples = append(curves.Samples, spectral.Sample{Name: rig.Filters()[i], Spectrum: s})
	}
	path := filepath.Join(dir, "curves.csv")
	expect.NoError(t, specfile.WriteCSV(path, &curves))
	_, c := fromCurves(t, filtersop.Request{Files: []string{path}})

	scene := demo.Scenes[0]
	expect.NoError(t, rig.Show(scene.Name))
	truth, err := rig.Truth(t.Context())
	expect.NoError(t, err)
	mean, _ := score(truth, loadXYZ(t, developWith(t, c, scene.Shoot)), rig.Plate())
	expect.AtMost(t, scene.Name, mean, 1.2)
}
