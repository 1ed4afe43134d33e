package chart

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
)

// Reading is what an area of an image measures.
type Reading struct {
	// Values are the robust means, one a channel. They are 0 if Pixels is.
	Values []float64
	// Spread is the standard deviation of the pixels behind each value, relative to that value.
	Spread []float64
	// Pixels is the number of unflagged pixels in the area, outliers included.
	Pixels int
	// Clipped and Outside are the shares, 0 to 1, of the area's pixels that carry each flag.
	Clipped, Outside float64
}

// Sample reads the pixels whose centres lie in or on a convex quadrilateral. Those that mask flags
// are left out; mask may be nil. Pixels beyond the image, or not finite, count as Outside.
//
// Each channel's value is the plain mean of the pixels within 4.5 robust standard deviations of
// the median, so dust, hot pixels and small glints are dropped while clean data keep the mean's
// precision. The limit widens to take in neighbouring levels of coarsely quantised data.
func Sample(img *raster.Image, mask *raster.Mask, area [4]raster.Point) Reading {
	reading := Reading{Values: make([]float64, img.Channels), Spread: make([]float64, img.Channels)}
	var offsets []int
	var total, clipped, outside float64
	beyond := eachPixel(img, area, func(x, y int) {
		flags := mask.At(x, y)
		if slices.ContainsFunc(img.Pixel(x, y), notFinite) {
			flags |= raster.Outside
		}
		total++
		if flags&raster.Clipped != 0 {
			clipped++
		}
		if flags&raster.Outside != 0 {
			outside++
		}
		if flags == 0 {
			offsets = append(offsets, (y*img.Width+x)*img.Channels)
		}
	})
	if total == 0 {
		reading.Outside = 1
		return reading
	}
	reading.Pixels = len(offsets)
	reading.Clipped, reading.Outside = clipped/(total+beyond), (outside+beyond)/(total+beyond)
	if len(offsets) == 0 {
		return reading
	}
	var channels sync.WaitGroup
	for c := range img.Channels {
		channels.Go(func() {
			values := make([]float64, len(offsets))
			for i, offset := range offsets {
				values[i] = float64(img.Pix[offset+c])
			}
			mean, deviation := robustMean(values)
			reading.Values[c] = mean
			if mean != 0 {
				reading.Spread[c] = deviation / math.Abs(mean)
			}
		})
	}
	channels.Wait()
	return reading
}

func notFinite(v float32) bool { return v-v != 0 }

// eachPixel visits, row by row, the pixels of img in a convex quadrilateral, and returns the number
// of further ones that lie beyond the image.
func eachPixel(img *raster.Image, area [4]raster.Point, visit func(x, y int)) (beyond float64) {
	const slack = 1e-9 // keeps a pixel that is on the outline but for rounding
	top, bottom := math.Inf(1), math.Inf(-1)
	for _, p := range area {
		if math.IsNaN(p[0]+p[1]) || math.IsInf(p[0]+p[1], 0) {
			return 0
		}
		top, bottom = min(top, p[1]), max(bottom, p[1])
	}
	for y := math.Ceil(max(top, -raster.MaxSide) - slack); y <= min(bottom, 2*raster.MaxSide)+slack; y++ {
		left, right := crossings(area, min(max(y, top), bottom))
		left, right = math.Ceil(left-slack), math.Floor(right+slack)
		beyond += max(right-left+1, 0)
		if y < 0 || y >= float64(img.Height) {
			continue
		}
		for x := max(left, 0); x <= min(right, float64(img.Width-1)); x++ {
			visit(int(x), int(y))
			beyond--
		}
	}
	return beyond
}

// crossings returns the least and greatest x at which the outline meets row y.
func crossings(area [4]raster.Point, y float64) (left, right float64) {
	left, right = math.Inf(1), math.Inf(-1)
	for i, a := range area {
		b := area[(i+1)%4]
		switch {
		case math.Abs(a[1]-y) < 1e-9:
			left, right = min(left, a[0]), max(right, a[0])
		case min(a[1], b[1]) < y && y < max(a[1], b[1]):
			x := a[0] + (b[0]-a[0])*(y-a[1])/(b[1]-a[1])
			left, right = min(left, x), max(right, x)
		}
	}
	return left, right
}

// robustMean returns the mean and standard deviation of values, in scan order, less their outliers.
func robustMean(values []float64) (mean, deviation float64) {
	median, sigma := robust.Spread(values)

	// When most pixels share one quantised level the median deviation is 0. The next level then
	// shows as frequent one-pixel spikes, which a speck or a few hot pixels do not make.
	work := make([]float64, len(values))
	for i, v := range values {
		before, after := values[max(i-1, 0)], values[min(i+1, len(values)-1)]
		work[i] = max(v-max(before, after), min(before, after)-v, 0)
	}
	limit := max(4.5*sigma, 2*robust.QuantileInPlace(work, 0.96))

	kept := work[:0]
	for _, v := range values {
		if math.Abs(v-median) <= limit {
			kept = append(kept, v)
		}
	}
	if len(kept) == 1 {
		return kept[0], 0
	}
	return stat.MeanStdDev(kept, nil)
}
