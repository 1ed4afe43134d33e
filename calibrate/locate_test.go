package calibrate

import (
	"testing"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestAChartIsPlacedAlikeHoweverMuchThePictureIsReducedAtFirst(t *testing.T) {
	const pitch, side, margin = 64, 52, 40
	layout, err := chart.ParseLayout("colorchecker24")
	expect.NoError(t, err)
	reference, _ := layout.Reference()
	img := raster.New(480, 340, 3)
	for i, sample := range reference.Samples[:23] { // the last patch is covered
		colour := []float32{float32(sample.At(610)), float32(sample.At(540)), float32(sample.At(450))}
		for k := range side * side {
			copy(img.Pixel(margin+i%6*pitch+k%side, margin+i/6*pitch+k/side), colour)
		}
	}
	const first = margin + (side-1)/2.0
	for _, factor := range []int{1, 2, 4, 32} {
		grid, err := findReduced(t.Context(), img, layout, len(img.Pix)/(factor*factor))
		expect.NoError(t, err)
		expect.AllNear(t, "patch 1", grid.Corners[0][:], []float64{first, first}, 0.2)
		expect.AllNear(t, "patch 24", grid.Corners[2][:], []float64{first + 5*pitch, first + 3*pitch}, 0.2)
		expect.Equal(t, "patch 24 is missing", grid.Missing[23], true)
	}
}
