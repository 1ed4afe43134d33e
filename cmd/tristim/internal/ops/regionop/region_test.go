package regionop

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// measureRamp measures a grey image of 100x80 whose Y is 1 + x + 2y. Its bottom right 10x10 pixels hold no number.
func measureRamp(t *testing.T, regions string) (*Result, error) {
	dir := t.TempDir()
	white := colorimetry.D50().WithY(400)
	ramp := raster.New(100, 80, 3)
	for i := range 100 * 80 {
		x, y := i%100, i/100
		c := white.WithY(float64(1 + x + 2*y))
		if x >= 90 && y >= 70 {
			c[1] = math.NaN()
		}
		copy(ramp.Pixel(x, y), []float32{float32(c[0]), float32(c[1]), float32(c[2])})
	}
	metadata := xyzimage.Metadata{White: white, Calibration: xyzimage.CalibrationRef{File: "/lab/monday.json"}}
	image, file := filepath.Join(dir, "ramp.tif"), filepath.Join(dir, "regions.json")
	expect.NoError(t, xyzimage.Write(t.Context(), image, &xyzimage.Image{Source: ramp, Metadata: metadata}))
	expect.NoError(t, os.WriteFile(file, []byte(regions), 0o666))
	set, err := Load(file)
	if err != nil {
		return nil, err
	}
	return Run(t.Context(), Request{Image: image, Set: set})
}

func TestShapesOnARamp(t *testing.T) {
	result, err := measureRamp(t, `{"version": 1, "regions": [
		{"name": "box", "shape": "rectangle", "box": [10, 20, 5, 3]},
		{"name": "ellipse", "shape": "ellipse", "box": [10, 10, 61, 41]},
		{"name": "triangle", "shape": "polygon", "points": [[9.5, 9.5], [69.5, 9.5], [9.5, 39.5]]},
		{"name": "line", "shape": "line", "points": [[50, 40], [10, 10]]},
		{"name": "grid", "shape": "grid", "box": [0, 0, 30, 20], "rows": 2, "columns": 3}]}`)
	expect.NoError(t, err)
	box, ellipse, triangle := result.Regions[0].Reading, result.Regions[1].Reading, result.Regions[2].Reading
	expect.AllNear(t, "the box's mean, spread and range",
		[]float64{box.Luminance, box.Spread.XYZ[1], box.Minimum.XYZ[1], box.Maximum.XYZ[1]},
		[]float64{55, math.Sqrt(2 + 4*2.0/3), 51, 59}, 1e-4)
	expect.Near(t, "the ellipse's area", float64(ellipse.Pixels), math.Pi*30.5*20.5, 10)
	expect.Near(t, "the ellipse's mean, which is its centre's", ellipse.Luminance, 1+40+2*30, 1e-4)
	expect.Equal(t, "the triangle's area", triangle.Pixels, 900)
	expect.Near(t, "the triangle's mean, which is its centroid's", triangle.Luminance, 1+29.5+2*19.5, 0.05)

	profile := result.Regions[3].Profile
	expect.Equal(t, "pixels on the line", len(profile), 41)
	expect.AllNear(t, "its ends and length",
		[]float64{profile[0].XYZ[1], profile[40].XYZ[1], profile[40].Distance}, []float64{131, 31, 50}, 1e-4)
	grid := result.Regions[4].Uniformity
	expect.Near(t, "the second cell", grid.Cells[1].Luminance, 1+14.5+2*4.5, 1e-4)
	expect.Near(t, "uniformity", *grid.Luminance, 100*14.5/54.5, 1e-4)
	expect.Near(t, "chromaticity across a grey grid", *grid.DeltaUV, 0, 1e-6)
	table := result.Table()
	expect.Equal(t, "rows of the table", len(table), 1+5+41+6)
	expect.Equal(t, "uniformity in the table", table[5+41][slices.Index(table[0], "grid_darkest_percent")], "26.605505")
}

func TestPolygonsAtTheEdgeAndBetweenPixels(t *testing.T) {
	result, err := measureRamp(t, `{"version": 1, "regions": [
		{"name": "all", "shape": "polygon", "points": [[-0.5, -0.5], [99.5, -0.5], [99.5, 79.5], [-0.5, 79.5]]},
		{"name": "sliver", "shape": "polygon", "points": [[5.2, 5], [5.8, 5], [5.5, 20]]}]}`)
	expect.NoError(t, err)
	expect.Equal(t, "problem of the whole image", result.Regions[0].Problem, "")
	expect.Equal(t, "its pixels", result.Regions[0].Reading.Pixels, 100*80-100)
	expect.Contains(t, result.Regions[1].Problem, "holds no pixel")
}

func TestARegionThatLostManyPixelsIsNotCompared(t *testing.T) {
	result, err := measureRamp(t, `{"version": 1, "regions": [
		{"name": "5 %", "shape": "rectangle", "box": [71, 70, 20, 10], "target": [80, 0, 0], "tolerance": 99},
		{"name": "10 %", "shape": "rectangle", "box": [72, 70, 20, 10], "target": [80, 0, 0], "tolerance": 99},
		{"name": "whole", "shape": "rectangle", "box": [0, 0, 2, 2], "against": "10 %", "tolerance": 99},
		{"name": "grid", "shape": "grid", "box": [72, 70, 20, 10], "rows": 1, "columns": 2}]}`)
	expect.NoError(t, err)
	for i, want := range []string{"pass", "fail", "fail"} {
		expect.Equal(t, result.Regions[i].Name, result.Regions[i].Verdict(), want)
	}
	expect.Contains(t, result.Regions[1].Problem, "too many of its pixels")
	expect.Equal(t, "uniformity", result.Regions[3].Uniformity.Luminance, nil)
}

func TestVerdictsAndTheTable(t *testing.T) {
	// Y is 50 at 49,0, where L* is 42. Two greys about L* 50 differ in CIEDE2000 as they do in L*.
	result, err := measureRamp(t, `{"version": 1, "width": 50, "height": 40, "regions": [
		{"name": "=1+1", "shape": "rectangle", "box": [49, 0, 1, 1], "target": [58, 0, 0], "tolerance": 15.9},
		{"name": "same", "shape": "rectangle", "box": [29, 10, 1, 1], "against": "=1+1", "tolerance": 0.01},
		{"name": "outside", "shape": "ellipse", "box": [90, 0, 11, 5]},
		{"name": "orphan", "shape": "rectangle", "box": [0, 0, 2, 2], "against": "outside", "tolerance": 99},
		{"name": "holed", "shape": "grid", "box": [80, 70, 20, 10], "rows": 1, "columns": 2}]}`)
	expect.NoError(t, err)
	expect.Near(t, "against the target", *result.Regions[0].DeltaE00, 16, 1e-3)
	for i, want := range []string{"fail", "pass", "", "fail", ""} {
		expect.Equal(t, result.Regions[i].Name, result.Regions[i].Verdict(), want)
	}
	expect.Contains(t, result.Regions[2].Problem, "inside the image")
	expect.Equal(t, "uniformity with a cell missing", result.Regions[4].Uniformity.Luminance, nil)
	expect.Equal(t, "all pass", result.Pass, false)
	table := result.Table()
	for column, want := range map[string]string{
		"image": "ramp.tif", "calibration": "monday.json", "region": "'=1+1", "Y_max": "50", "left": "49", "verdict": "fail",
		"serious_warnings": "regions-other-size", "white_Y": "400",
	} {
		expect.Equal(t, column, table[1][slices.Index(table[0], column)], want)
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	_, err := measureRamp(t, `{"version": 2, "regions": {}}`)
	expect.Error(t, err, "upgrade tristim")
	_, err = measureRamp(t, `{"version": 1, "height": 50, "regions": []}`)
	expect.Error(t, err, "both the width and the height")
	const box = `"name": "a", "shape": "rectangle", "box": [0, 0, 2, 2]`
	for region, want := range map[string]string{
		box + `, "tolerence": 1`:                           "tolerence",
		box + `, "tolerance": 1`:                           "needs a target",
		box + `, "target": [50]`:                           "a target three",
		box + `, "target": [50, null, 0]`:                  "a target three",
		box + `, "points": [[1, 2]]`:                       "not both",
		box + `, "against": "b"`:                           "no other region",
		box + `}, {` + box:                                 "two regions",
		`"name": "a", "shape": "line", "points": [[1, 2]]`: "two points",
		`"name": "a", "shape": "star"`:                     "no shape",
	} {
		_, err := measureRamp(t, `{"version": 1, "regions": [{`+region+`}]}`)
		expect.Error(t, err, want)
	}
}
