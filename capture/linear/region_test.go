package linear

import (
	"math"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestANarrowRegionIsThatPartOfTheWholeImage(t *testing.T) {
	shifted := func(x, y float64) float64 {
		if x == 84 && y == 60 {
			return saturation
		}
		return throughBarrel(waves(0))(x-6, y)
	}
	c, whole, wholeMask := alignedBench(t, waves(1.4), shifted).load()
	expect.Equal(t, "blurs", c.Report.Filters[1].AddedBlur > 1, true)

	var seen raster.Flags
	for _, region := range []raster.Region{{0, 0, 9, height}, {70, 50, 12, 20}, {width - 5, 3, 5, 100}, {40, 40, 1, 1}} {
		part, mask, err := c.Load(t.Context(), region)
		expect.NoError(t, err)
		left, top, _, _ := region.Edges()
		var worst float64
		for y := range part.Height {
			for x := range part.Width {
				seen |= mask.At(x, y)
				expect.Equal(t, "flags", mask.At(x, y), wholeMask.At(left+x, top+y))
				for i, want := range whole.Pixel(left+x, top+y) {
					worst = max(worst, math.Abs(float64(part.Pixel(x, y)[i]/want-1)))
				}
			}
		}
		expect.AtMost(t, "relative difference", worst, 1e-3) // the chords of a bent row begin elsewhere
	}
	expect.Equal(t, "flags seen", seen, raster.Clipped|raster.Outside)
}
