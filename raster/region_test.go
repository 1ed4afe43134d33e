package raster_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/raster/tiff"
)

func TestCropIsTheSameFromEveryKindOfSource(t *testing.T) {
	img := raster.New(300, 400, 2)
	for i := range img.Pix {
		img.Pix[i] = float32(i % 60_000)
	}
	path := filepath.Join(t.TempDir(), "image.tif")
	expect.NoError(t, tiff.WriteFile(t.Context(), path, img, tiff.Uint16))
	file, err := imagefile.Open(path)
	expect.NoError(t, err)
	defer file.Close()
	var want []float32
	for y := 190; y < 240; y++ {
		want = append(want, img.Row(y)[2*7:2*27]...)
	}
	for name, src := range map[string]raster.Source{"memory": img, "file": file, "rows only": struct{ raster.Source }{img}} {
		part, err := raster.Crop(src, raster.Region{7, 190, 20, 50})
		expect.NoError(t, err)
		got, err := raster.Load(t.Context(), part)
		expect.NoError(t, err)
		expect.Equal(t, name, slices.Equal(got.Pix, want), true)
	}
}

func TestMaskKeepsFlagsAsRuns(t *testing.T) {
	flags, got := make([]raster.Flags, 200), make([]raster.Flags, 200)
	flags[0], flags[130], flags[131], flags[199] = raster.Outside, raster.Clipped, raster.Clipped|raster.Outside, raster.Clipped
	mask := raster.NewMask(2)
	mask.SetRow(1, flags)
	mask.Row(1, got)
	expect.Equal(t, "row", slices.Equal(got, flags), true)
	expect.Equal(t, "clipped", mask.Count(raster.Clipped), 3)
	expect.Equal(t, "one pixel", mask.At(130, 1), raster.Clipped)
}
