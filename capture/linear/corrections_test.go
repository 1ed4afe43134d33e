package linear

import (
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestAFiltersOwnDarksAreAveragedAndNoOthersUsed(t *testing.T) {
	b := newBench(t)
	b.addCounts(capture.Dark, "R", 1, level(100))
	b.addCounts(capture.Dark, "R", 1, level(140))
	b.addCounts(capture.Dark, "G", 1, level(300))
	b.addCounts(capture.Light, "R", 1, level(1000))
	b.addCounts(capture.Light, "G", 1, level(1000))
	_, img, _ := b.load()
	expect.Equal(t, "counts above the dark", [2]float32(img.Pixel(9, 9)), [2]float32{880, 700})
}

func TestAFiltersOwnFlatComesBeforeTheSharedOne(t *testing.T) {
	// shaded passes a share of the light in a strip at the left.
	shaded := func(share, counts float64) field {
		return func(x, _ float64) float64 {
			if x < 20 {
				return share * counts
			}
			return counts
		}
	}
	b := newBench(t)
	b.addCounts(capture.Flat, "", 1, shaded(0.5, 8000))
	b.addCounts(capture.Flat, "G", 1, shaded(0.25, 8000))
	b.addCounts(capture.Light, "R", 1, shaded(0.5, 1000))
	b.addCounts(capture.Light, "G", 1, shaded(0.25, 1000))
	_, img, _ := b.load()
	for channel := range 2 {
		expect.AtMost(t, "worst error", worstError(img, channel, level(1000), func(int, int) bool { return false }), 1e-6)
	}
}

func TestPixelsThatTheFlatHardlyLightsAreFlagged(t *testing.T) {
	b := newBench(t)
	b.addCounts(capture.Flat, "", 1, func(x, _ float64) float64 { return min(1+90*x, 4000) }) // below 5 % in three columns
	b.addCounts(capture.Light, "R", 1, level(1000))
	_, _, mask := b.load()
	expect.Equal(t, "outside", mask.Count(raster.Outside), 3*height)
}

// A mean of frames falls just short of the saturation count if only some of them clipped.
func TestCountsJustBelowSaturationAreClipped(t *testing.T) {
	b := newBench(t)
	b.addCounts(capture.Light, "R", 1, func(x, _ float64) float64 { return saturation * (1 - x/1000) })
	_, _, mask := b.load()
	expect.Equal(t, "0.2 % below", mask.At(2, 0), raster.Clipped)
	expect.Equal(t, "1 % below", mask.At(10, 0), 0)
}

func TestAWronglyStatedExposureIsReported(t *testing.T) {
	b := newBench(t)
	b.addCounts(capture.Light, "R", 1, level(1000))
	b.addCounts(capture.Light, "R", 4, level(8000))
	c, _, _ := b.load()
	expect.Contains(t, strings.Join(c.Report.Warnings, "\n"), "has 8 times the exposure", "not the stated 4")
}
