package chart

import (
	"math"
	"slices"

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
	var spans []span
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
			spans = extend(spans, y*img.Width+x)
			reading.Pixels++
		}
	})
	if total == 0 {
		reading.Outside = 1
		return reading
	}
	reading.Clipped, reading.Outside = clipped/(total+beyond), (outside+beyond)/(total+beyond)
	if reading.Pixels == 0 {
		return reading
	}
	values := make([]float32, 0, reading.Pixels)
	for c := range img.Channels {
		values = values[:0]
		for _, s := range spans {
			for pixel := s.first; pixel < s.end; pixel++ {
				values = append(values, img.Pix[pixel*img.Channels+c])
			}
		}
		mean, deviation := robustMean(values)
		reading.Values[c] = mean
		if mean != 0 {
			reading.Spread[c] = deviation / math.Abs(mean)
		}
	}
	return reading
}

// span is a range of pixels, numbered in scan order.
type span struct{ first, end int }

// extend adds a pixel that comes after all those of the spans.
func extend(spans []span, pixel int) []span {
	if last := len(spans) - 1; last >= 0 && spans[last].end == pixel {
		spans[last].end++
		return spans
	}
	return append(spans, span{first: pixel, end: pixel + 1})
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
func robustMean(values []float32) (mean, deviation float64) {
	median, limit := outlierLimit(values)
	var count, sum, squares float64
	for _, v := range values {
		offset := float64(v) - median
		if math.Abs(offset) <= limit {
			count++
			sum += offset
			squares += offset * offset
		}
	}
	mean = median + sum/count
	if count == 1 {
		return mean, 0
	}
	return mean, math.Sqrt(max(squares-sum*sum/count, 0) / (count - 1))
}

// outlierLimit returns the median, and how far from it an outlier begins. Of many values, a sample is enough for that.
func outlierLimit(values []float32) (median, limit float64) {
	const maxSamples = 8192
	count := min(len(values), maxSamples)
	samples, spikes := make([]float32, count), make([]float32, count)
	for n := range count {
		// One of each equal stretch, at a place that changes irregularly, so that no column or row is favoured.
		start, end := n*len(values)/count, (n+1)*len(values)/count
		_, place := math.Modf(float64(n) * math.Phi)
		i := start + int(place*float64(end-start))
		v, before, after := values[i], values[max(i-1, 0)], values[min(i+1, len(values)-1)]
		samples[n] = v
		spikes[n] = max(v-max(before, after), min(before, after)-v, 0)
	}
	median, sigma := robust.Spread(samples)
	// When most pixels share one quantised level the median deviation is 0. The next level then
	// shows as frequent one-pixel spikes, which a speck or a few hot pixels do not make.
	return median, max(4.5*sigma, 2*robust.QuantileInPlace(spikes, 0.96))
}
