package accuracy

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/pipeline/gamut"
)

func checkScore(t *testing.T, calibration *calibrateop.Result, name string, mostMean, mostP99 float64) (image string) {
	t.Helper()
	dir := testenv.Data(t, "shoots", name)
	shoot, err := capture.Open(dir)
	expect.NoError(t, err)
	image = developWith(t, calibration, dir)
	mean, p99 := score(loadXYZ(t, filepath.Join(dir, "truth.tif")), loadXYZ(t, image), shoot.WhitePlate.Region)
	expect.AtMost(t, name+" mean", mean, mostMean)
	expect.AtMost(t, name+" 99th percentile", p99, mostP99)
	return image
}

func TestRealSevenBandFrames(t *testing.T) {
	c := calibrateOn(t, calibrateop.Request{Shoot: testenv.Data(t, "shoots", "toys-7band")})
	g, err := gamutop.Run(t.Context(), gamutop.Request{Files: []string{checkScore(t, c, "toys-7band", 0.65, 2.5)}})
	expect.NoError(t, err)
	expect.Equal(t, "more cells than the chart has patches", g.FilledCells > 24, true)
}

func TestRealUpsideDownChartIsFoundAndFails(t *testing.T) {
	c := calibrateOn(t, calibrateop.Request{Shoot: testenv.Data(t, "shoots", "led-12band")})
	expect.AllNear(t, "patch 1", c.Charts[0].Corners[0][:], []float64{486, 323}, 8)
	expect.Contains(t, strings.Join(c.Warnings, "\n"), "leave-one-out", "fails the usual limits")
}

func TestRenderedShoots(t *testing.T) {
	c := calibrateOn(t, calibrateop.Request{Shoot: testenv.Data(t, "shoots", "chart")})
	expect.Equal(t, "patches", c.Patches, 64)
	expect.AtMost(t, "mean", c.DeltaE76.Mean, 0.95)
	expect.AtMost(t, "greys", *c.DeltaE76.GreyMean, 0.3)
	expect.AtMost(t, "maximum", c.DeltaE76.Max, 3.4)
	checkScore(t, c, "toys", 0.55, 1.7)

	bright, err := gamutop.Run(t.Context(), gamutop.Request{Files: []string{checkScore(t, c, "bright", 0.8, 2.4)}})
	expect.NoError(t, err)
	expect.Equal(t, "bright reaches above L* 100", slices.Max(bright.Lightness) > 130, true)
	checkChartGamut(t, c, checkScore(t, c, "chart", 0.55, 1.7))
}

// checkChartGamut checks that every patch is inside the paper's gamut, and that every colourful cell is near a patch.
func checkChartGamut(t *testing.T, result *calibrateop.Result, image string) {
	g, err := gamutop.Run(t.Context(), gamutop.Request{Files: []string{image}, Adaptation: colorimetry.NoAdaptation, Edges: gamut.PaperEdges})
	expect.NoError(t, err)
	c, err := calibrate.Load(result.File)
	expect.NoError(t, err)
	explained := map[[2]int]bool{}
	for _, p := range c.Patches {
		want, held := p.Result.Measured.LCh(), false
		for level, row := range g.Chroma {
			for hue, chroma := range row {
				turn := math.Abs(math.Remainder(g.Hue[hue]-want[2], 360))
				if chroma != nil && math.Abs(g.Lightness[level]-want[0]) < 3.5 && (turn-5)*math.Pi/180*want[1] < 3 {
					held = held || *chroma > want[1]-1
					explained[[2]int{level, hue}] = explained[[2]int{level, hue}] || *chroma < want[1]+4
				}
			}
		}
		expect.Equal(t, p.Label()+" is held", held, true)
	}
	for level, row := range g.Chroma {
		for hue, chroma := range row {
			if chroma != nil && *chroma > 8 && !explained[[2]int{level, hue}] {
				t.Errorf("no patch explains C* %.1f at L* %g, hue %g", *chroma, g.Lightness[level], g.Hue[hue])
			}
		}
	}
}

func TestBetterFits(t *testing.T) {
	fit := func(method calibrate.Method) *calibrateop.Result {
		return calibrateOn(t, calibrateop.Request{Shoot: testenv.Data(t, "shoots", "chart"), Options: calibrate.Options{Method: method}})
	}
	expect.AtMost(t, "perceptual", fit(calibrate.Perceptual).DeltaE76.Mean, 0.75)
	c := fit(calibrate.Auto)
	expect.Equal(t, "choice", c.Fit, calibrate.RootPolynomial)
	expect.AtMost(t, "root-poly", c.DeltaE76.Mean, 0.4)
	for _, name := range []string{"chart", "toys", "bright"} {
		checkScore(t, c, name, 0.45, 1.6)
	}
}
