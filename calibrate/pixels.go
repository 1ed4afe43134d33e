package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// pixelSample is the responses of some of an area's pixels, for each of its quarters.
type pixelSample [4][][]float64

// samplePixels takes the unflagged pixels at a grid of points across an area.
func samplePixels(img *raster.Image, mask *raster.Mask, area [4]raster.Point) (sample pixelSample) {
	const side = 12
	for i := range side * side {
		column, row := i%side, i/side
		u, v := (float64(column)+0.5)/side, (float64(row)+0.5)/side
		along := func(axis int) int {
			return int(math.Round((1-v)*((1-u)*area[0][axis]+u*area[1][axis]) + v*((1-u)*area[3][axis]+u*area[2][axis])))
		}
		x, y := along(0), along(1)
		if !(raster.Region{0, 0, img.Width, img.Height}).Contains(x, y) || mask.At(x, y) != 0 {
			continue
		}
		response := make([]float64, img.Channels)
		for c, value := range img.Pixel(x, y) {
			response[c] = float64(value)
		}
		quarter := 2*(2*row/side) + 2*column/side
		sample[quarter] = append(sample[quarter], response)
	}
	return sample
}

// unevenness returns by what share the medians of an area's quarters differ, in the median filter.
// Each filter's floor is added to the brightest quarter, so that noise in a dark area counts for little.
func unevenness(sample pixelSample, floors []float64) float64 {
	shares := make([]float64, len(floors))
	for filter, floor := range floors {
		low, high := math.Inf(1), math.Inf(-1)
		for _, quarter := range sample {
			values := make([]float64, len(quarter))
			for i, response := range quarter {
				values[i] = response[filter]
			}
			if len(values) > 0 {
				median := robust.Median(values)
				low, high = min(low, median), max(high, median)
			}
		}
		if high+floor > 0 {
			shares[filter] = (high - low) / (high + floor)
		}
	}
	return robust.Median(shares)
}

// reportNoise measures how far the fit scatters the pixels of a patch. samples are for each patch in turn, if there are any.
func (c *Calibration) reportNoise(samples []pixelSample) {
	if len(samples) != len(c.Patches) {
		return
	}
	var scatters []float64
	for i, p := range c.Patches {
		var distances []float64
		for _, response := range slices.Concat(samples[i][:]...) {
			if p.LeftOut == "" {
				distances = append(distances, colorimetry.DeltaE00(p.Result.Measured, c.XYZ(response).Lab(c.Light.White)))
			}
		}
		if distances != nil {
			scatters = append(scatters, stat.Mean(distances, nil))
		}
	}
	if scatters == nil {
		return
	}
	const (
		visibleNoise, ruinousNoise = 2, 5
		text                       = "the pixels of a patch scatter by %.1f CIEDE2000, so only means over many pixels are measurements: " +
			"expose longer, average frames, or use fewer filters"
	)
	noise := stat.Mean(scatters, nil)
	c.PixelNoise = &noise
	if hasCause(c.WarningDetails) {
		return
	}
	if noise > ruinousNoise {
		c.warn(warn.Serious("pixel-noise", text, noise))
	} else if noise > visibleNoise {
		c.warn(warn.Caution("pixel-noise", text, noise))
	}
}
