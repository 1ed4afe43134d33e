package testchart_test

import (
	"math"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/testchart"
	"github.com/tristim/tristim/raster"
)

// encode is SCID's equations 10, 11 and 13, with the matrix as printed.
func encode(xyz []float32) (code testchart.RGB) {
	printed := colorimetry.Matrix{{3.2410, -1.5374, -0.4986}, {-0.9692, 1.8760, 0.0416}, {0.0556, -0.2040, 1.0570}}
	for i, v := range printed.Apply(colorimetry.XYZ{float64(xyz[0]), float64(xyz[1]), float64(xyz[2])}.Scale(0.01)) {
		signal := 4.5 * v
		if v >= 0.018 {
			signal = 1.099*math.Pow(v, 0.45) - 0.099
		}
		code[i] = uint8(int(math.Round(255 * signal)))
	}
	return code
}

// codes returns the encoded pixels of one row of a patch, with one more at either end.
func codes(t *testing.T, chart *testchart.Chart, patch testchart.Patch, y int) []testchart.RGB {
	t.Helper()
	region := raster.Region{patch.Region[0] - 1, y, patch.Region[2] + 2, 1}
	expect.NoError(t, region.Check(chart.Shape().Width, chart.Shape().Height))
	samples := make([]float32, 3*region[2])
	expect.NoError(t, raster.ReadRegion(chart, region, samples))
	row := make([]testchart.RGB, region[2])
	for x := range row {
		row[x] = encode(samples[3*x:])
	}
	return row
}

func TestEveryPatchFillsItsRegionAndNoMore(t *testing.T) {
	grey := testchart.RGB{115, 115, 115}
	for _, chart := range []*testchart.Chart{testchart.SHIPP(), testchart.Vignettes()} {
		for _, patch := range chart.Patches() {
			_, y0, _, y1 := patch.Region.Edges()
			width := patch.Region[2]
			for _, y := range []int{y0, y1 - 1} {
				row := codes(t, chart, patch, y)
				expect.Equal(t, patch.Name, [4]testchart.RGB{row[0], row[1], row[width], row[width+1]},
					[4]testchart.RGB{grey, patch.Left, patch.Right, grey})
			}
			expect.Equal(t, "above "+patch.Name, codes(t, chart, patch, y0-1)[1], grey)
			expect.Equal(t, "below "+patch.Name, codes(t, chart, patch, y1)[1], grey)
		}
	}
}

func TestSHIPPHasTheCubeAndSevenWedges(t *testing.T) {
	chart := testchart.SHIPP()
	expect.Equal(t, "shape", chart.Shape(), raster.Shape{Width: 2736, Height: 1332, Channels: 3})
	expect.Equal(t, "patches", len(chart.Patches()), 216+7*11)
	cube := map[testchart.RGB]bool{}
	for _, patch := range chart.Patches()[:216] {
		cube[patch.Left] = true
		expect.Equal(t, patch.Name+" off the levels", patch.Left[0]%51+patch.Left[1]%51+patch.Left[2]%51, 0)
	}
	expect.Equal(t, "colours in the cube", len(cube), 216)
	for w, on := range []testchart.RGB{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 1, 1}, {1, 0, 1}, {1, 1, 0}, {1, 1, 1}} {
		for step, v := range []uint8{0, 26, 51, 77, 102, 128, 153, 179, 204, 230, 255} {
			patch := chart.Patches()[216+11*w+step]
			expect.Equal(t, patch.Name, patch.Left, testchart.RGB{on[0] * v, on[1] * v, on[2] * v})
		}
	}
}

func TestVignettesHoldEveryCodeValue(t *testing.T) {
	chart := testchart.Vignettes()
	expect.Equal(t, "shape", chart.Shape(), raster.Shape{Width: 4256, Height: 2608, Channels: 3})
	expect.Equal(t, "bands", len(chart.Patches()), 25)
	for _, patch := range chart.Patches() {
		for x, got := range codes(t, chart, patch, patch.Region[1])[1:4097] {
			for c := range got {
				want := float64(patch.Left[c]) + (float64(patch.Right[c])-float64(patch.Left[c]))*float64(x/16)/255
				if math.Abs(float64(got[c])-want) > 0.5 {
					t.Fatalf("%s at %d is %v, want %.2f in channel %d", patch.Name, x, got, want, c)
				}
			}
		}
	}
}
