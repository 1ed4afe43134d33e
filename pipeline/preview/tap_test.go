package preview

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestATapSavesTheRenderingOfWhatWentThroughIt(t *testing.T) {
	img := raster.New(8, 200, 3)
	for i := range img.Pix {
		img.Pix[i] = float32(i) / 16
	}
	tap := NewTap(img, 100)
	_, err := raster.Load(t.Context(), tap)
	expect.NoError(t, err)
	expect.Equal(t, "the mean of a block's middle row", tap.Small.Pixel(1, 2)[1], (img.Pixel(2, 5)[1]+img.Pixel(3, 5)[1])/2)

	inBands, whole := filepath.Join(t.TempDir(), "bands.png"), filepath.Join(t.TempDir(), "whole.png")
	expect.NoError(t, tap.Save(t.Context(), inBands, tungsten))
	expect.NoError(t, Save(t.Context(), whole, SRGB(tap.Small, tungsten, 0)))
	got, err := os.ReadFile(inBands)
	expect.NoError(t, err)
	want, err := os.ReadFile(whole)
	expect.NoError(t, err)
	expect.Equal(t, "the same file", bytes.Equal(got, want), true)
}
