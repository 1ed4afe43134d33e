package accuracy

import (
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/characteriseop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/hull"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/raster"
)

// trueGamut returns the cells and the hull's volume of the 5x5 means of a shoot's truth.
func trueGamut(t *testing.T, dir string) (gamut.Boundary, float64) {
	shoot, err := capture.Open(dir)
	expect.NoError(t, err)
	truth := loadXYZ(t, filepath.Join(dir, "truth.tif"))
	white := meanOf(truth, shoot.WhitePlate.Region)
	var cells gamut.Gamut
	var colours hull.Builder
	for y := range truth.Height - 4 {
		for x := range truth.Width - 4 {
			lab := meanOf(truth, raster.Region{x, y, 5, 5}).Lab(white)
			cells.Add(gamut.Colour{Lab: lab})
			colours.Add(lab)
		}
	}
	return cells.Boundary(), colours.Hull().Volume()
}

// scoreCells returns the share of the true squared chromas that was found, and the number of cells that are more than 5
// above the true chroma of themselves and their neighbours.
func scoreCells(truth, got gamut.Boundary) (coverage float64, falseCells int) {
	var found, all float64
	for level, row := range got[:gamut.SurfaceLevels] {
		for hue, chroma := range row {
			want := truth[level][hue]
			found += min(chroma, want) * min(chroma, want)
			all += want * want
			highest := 4.0
			for _, near := range truth[max(level-1, 0):min(level+2, len(truth))] {
				highest = max(highest, near[(hue+gamut.Hues-1)%gamut.Hues], near[hue], near[(hue+1)%gamut.Hues])
			}
			if chroma > highest+5 {
				falseCells++
			}
		}
	}
	return found / all, falseCells
}

func TestGamutsOfRealScenes(t *testing.T) {
	shoot := func(name string) string { return testenv.Data(t, "shoots", name) }
	camera := characteriseop.Request{Shoot: shoot("lens-lamp"), Output: filepath.Join(t.TempDir(), "camera.json")}
	_, err := characteriseop.Run(t.Context(), camera)
	expect.NoError(t, err)
	options := calibrate.Options{Method: calibrate.RootPolynomial}
	lens := calibrateOn(t, calibrateop.Request{Shoot: shoot("lens-chart"), CameraFile: camera.Output, Options: options})
	for name, calibration := range map[string]*calibrateop.Result{
		"toys":       calibrateOn(t, calibrateop.Request{Shoot: shoot("chart"), Options: options}),
		"toys-7band": calibrateOn(t, calibrateop.Request{Shoot: shoot("toys-7band")}),
		"lens-toys":  lens,
		"lens-cloth": lens,
	} {
		image := developWith(t, calibration, shoot(name))
		got, err := gamutop.Run(t.Context(), gamutop.Request{Files: []string{image}, Adaptation: colorimetry.NoAdaptation})
		expect.NoError(t, err)
		cells, volume := trueGamut(t, shoot(name))
		coverage, falseCells := scoreCells(cells, got.Gamut().Boundary())
		paper, err := gamutop.Run(t.Context(), gamutop.Request{Files: []string{image}, Adaptation: colorimetry.NoAdaptation, Edges: gamut.PaperEdges})
		expect.NoError(t, err)
		paperCoverage, _ := scoreCells(cells, paper.Gamut().Boundary())
		t.Logf("%s: coverage %.2f, %d false cells, hull %.2f of the truth's; coverage by paper %.2f",
			name, coverage, falseCells, got.HullVolume/volume, paperCoverage)
		expect.AtMost(t, name+", coverage by paper over that by auto", paperCoverage/coverage, 1)
		expect.AtMost(t, name+", share missed", 1-coverage, 0.2)
		expect.AtMost(t, name+", false cells", float64(falseCells), 2)
		expect.Near(t, name+", hull", got.HullVolume, volume, 0.2*volume)
		if name == "toys-7band" {
			// The blue toy is lit more strongly than the chart's white.
			expect.Near(t, "light that explains the blue toy", got.LightFactor.P95, 1.7, 0.3)
		}
	}
}
