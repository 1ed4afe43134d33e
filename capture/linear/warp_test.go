package linear

import (
	"math"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestAClippedPixelIsFlaggedWhereAlignmentMovesIt(t *testing.T) {
	const shift, clippedX, clippedY = 5.5, 80, 60
	texture := func(x, y float64) float64 {
		return 6000 + 2000*math.Sin(x/4+math.Sin(y/9)*2)*math.Cos(y/5+math.Sin(x/13)) + 1500*math.Sin(x*y/900)
	}
	b := newBench(t)
	b.shoot.Align = nil
	b.addCounts(capture.Light, "R", 1, texture)
	b.addCounts(capture.Light, "G", 1, func(x, y float64) float64 {
		if x == clippedX && y == clippedY {
			return saturation
		}
		return texture(x+shift, y)
	})
	_, _, mask := b.load()
	expect.Equal(t, "left of where it went", mask.At(clippedX+5, clippedY), raster.Clipped)
	expect.Equal(t, "right of where it went", mask.At(clippedX+6, clippedY), raster.Clipped)
	expect.Equal(t, "where it was", mask.At(clippedX, clippedY), 0)
}
