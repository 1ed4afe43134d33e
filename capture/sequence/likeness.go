package sequence

import (
	"math"
	"slices"

	"github.com/tristim/tristim/devices"
)

// thumbnail is the mean counts a second in each block of a frame, or 0 for a block that clips or is dark.
type thumbnail []float64

func newThumbnail(frame *devices.Frame, black float64) thumbnail {
	const blocks, rowsInBlock, dark = 24, 16, 0.03
	span := float64(frame.Saturation) - black
	t := make(thumbnail, blocks*blocks)
	for i := range t {
		x0, x1 := i%blocks*frame.Width/blocks, (i%blocks+1)*frame.Width/blocks
		y0, y1 := i/blocks*frame.Height/blocks, (i/blocks+1)*frame.Height/blocks
		var sum, pixels, clipped float64
		for y := y0; y < y1; y += max(1, (y1-y0)/rowsInBlock) {
			for _, v := range frame.Pix[y*frame.Width:][x0:x1] {
				sum, pixels = sum+float64(v), pixels+1
				if v >= frame.Saturation {
					clipped++
				}
			}
		}
		mean := sum/pixels - black
		if mean > dark*span && clipped < pixels/50 {
			t[i] = mean / frame.Exposure.Seconds()
		}
	}
	return t
}

// alike reports whether two frames of a varied scene differ by no more than a shutter's error, as those through one filter do.
func (t thumbnail) alike(other thumbnail) bool {
	const minBlocks, minContrast, shutterError, colourContrast = 30, 2, 0.06, 0.015
	var ratios, levels []float64
	for i, v := range t {
		if v > 0 && other[i] > 0 {
			ratios = append(ratios, math.Log(v/other[i]))
			levels = append(levels, v)
		}
	}
	if len(ratios) < minBlocks || slices.Max(levels) < minContrast*slices.Min(levels) {
		return false
	}
	slices.Sort(ratios)
	outliers := len(ratios) / 100
	return math.Abs(ratios[len(ratios)/2]) < shutterError && ratios[len(ratios)-1-outliers]-ratios[outliers] < 2*colourContrast
}
