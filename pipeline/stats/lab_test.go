package stats_test

import (
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/stats"
	"github.com/tristim/tristim/raster"
)

func TestLabAdaptsBeforeItConverts(t *testing.T) {
	// Adapted, the pixel is 0.6³, 0.5³ and 0.4³ of the white.
	xyz := &raster.Image{Width: 1, Height: 1, Channels: 3, Pix: []float32{10.8, 12.5, 12.8}}
	lab, err := raster.Load(t.Context(), stats.Lab(xyz, colorimetry.Diagonal(2, 1, 0.5), colorimetry.XYZ{100, 100, 100}))
	expect.NoError(t, err)
	got := colorimetry.FromPixel(lab.Pix)
	expect.AllNear(t, "CIELAB", got[:], []float64{116*0.5 - 16, 500 * 0.1, 200 * 0.1}, 1e-4)
}
