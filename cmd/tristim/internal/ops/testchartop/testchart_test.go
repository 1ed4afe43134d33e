package testchartop_test

import (
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/testchartop"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
)

func TestAnRGBTestChartHoldsTheListedCodes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "chart.tif")
	result, err := testchartop.Run(t.Context(), testchartop.Request{Chart: "shipp", Format: "scid-rgb", Output: path})
	expect.NoError(t, err)
	expect.Equal(t, "patches", len(result.Patches), 293)
	file, err := imagefile.Open(path)
	expect.NoError(t, err)
	defer file.Close()
	for _, patch := range result.Patches {
		var got [3]float32
		expect.NoError(t, file.ReadRegion(raster.Region{patch.Region[0], patch.Region[1], 1, 1}, got[:]))
		expect.Equal(t, patch.Name, got, [3]float32{float32(patch.RGB[0]), float32(patch.RGB[1]), float32(patch.RGB[2])})
	}
}
