package linear

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	taper "gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// checkFlicker warns of the bands that a flickering lamp leaves under a rolling shutter. They fall elsewhere in each frame,
// so the ratio of two filters ripples down the picture, by the same amount across its whole width, which a scene seldom does.
func (c *Channels) checkFlicker(blocks *raster.Image) {
	const minRows, minRipple = 48, 0.008
	if blocks.Height < minRows || blocks.Width < overviewBlocks {
		return
	}
	logs := make([][]float64, blocks.Channels)
	for i := range logs {
		logs[i] = litLogs(blocks, i)
	}
	for i := range logs {
		next := (i + 1) % len(logs)
		ripple := findRipple(floats.SubTo(make([]float64, len(logs[i])), logs[i], logs[next]))
		if ripple > minRipple {
			flicker := warn.Serious("flicker", "horizontal bands of ±%.1f %% lie between filters %s and %s, as when the lamp flickers: "+
				"use a steady lamp, or exposures that are multiples of its period", 100*ripple, c.Filters[i], c.Filters[next])
			// It goes first, since the bands also mislead the alignment.
			c.Report.WarningDetails = slices.Insert(c.Report.WarningDetails, 0, flicker)
			c.Report.Warnings = c.Report.WarningDetails.Texts()
			return
		}
	}
}

// litLogs returns the logarithm of one channel's blocks, row by row, with NaN for those too dark to tell.
func litLogs(blocks *raster.Image, channel int) []float64 {
	const brightQuantile, minShare = 0.95, 0.02
	logs := make([]float64, blocks.Width*blocks.Height)
	for i := range logs {
		logs[i] = float64(blocks.Pix[i*blocks.Channels+channel])
	}
	least := minShare * robust.Quantile(withoutNaN(logs), brightQuantile)
	for i, v := range logs {
		logs[i] = math.NaN()
		if v > max(least, 0) {
			logs[i] = math.Log(v)
		}
	}
	return logs
}

func withoutNaN(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), math.IsNaN)
}

// padding is how many times finer than one cycle in the picture's height the spectra are.
const padding = 4

// findRipple returns the greatest amplitude of a wave that runs down rows of blocks, stands out from the waves of
// about its length, and is alike in the left, middle and right thirds. It is 0 if there is none.
func findRipple(ratios []float64) (amplitude float64) {
	const (
		minCycles, neighbourCycles = 2, 12
		minProminence              = 4
		strips, maxDisagreement    = 3, 0.6
	)
	whole := stepSpectrum(ratios, 0, overviewBlocks)
	sizes := make([]float64, len(whole))
	for k, wave := range whole {
		sizes[k] = cmplx.Abs(wave)
	}
	var parts [strips][]complex128
	for i := range parts {
		parts[i] = stepSpectrum(ratios, i*overviewBlocks/strips, (i+1)*overviewBlocks/strips)
	}
	for k := minCycles * padding; k < len(sizes)-1; k++ {
		if sizes[k] < max(sizes[k-1], sizes[k+1]) {
			continue
		}
		around := sizes[max(k-neighbourCycles*padding, 0):min(k+neighbourCycles*padding, len(sizes))]
		disagrees := func(part []complex128) bool { return cmplx.Abs(part[k]-whole[k]) > maxDisagreement*sizes[k] }
		if sizes[k] > minProminence*robust.Median(around) && !slices.ContainsFunc(parts[:], disagrees) {
			stepOfUnitWave := 2 * math.Sin(math.Pi/2*float64(k)/float64(len(sizes)-1))
			amplitude = max(amplitude, sizes[k]/stepOfUnitWave)
		}
	}
	return amplitude
}

// stepSpectrum returns the amplitudes and phases of the waves in the median step from each row to the next,
// over a range of blocks. Steps far above the usual are edges in the scene, and are left out.
func stepSpectrum(ratios []float64, from, to int) []complex128 {
	const usualQuantile, edgeSteps = 0.75, 2.5
	steps := make([]float64, len(ratios)/overviewBlocks-1)
	sizes := make([]float64, len(steps))
	differences := make([]float64, to-from)
	for y := range steps {
		row, below := ratios[y*overviewBlocks:], ratios[(y+1)*overviewBlocks:]
		known := slices.DeleteFunc(floats.SubTo(differences, below[from:to], row[from:to]), math.IsNaN)
		steps[y] = robust.QuantileInPlace(known, 0.5)
		sizes[y] = math.Abs(steps[y])
	}
	edge := edgeSteps * robust.QuantileInPlace(sizes, usualQuantile)
	for y, step := range steps {
		if math.Abs(step) > edge {
			steps[y] = 0
		}
	}
	padded := make([]float64, padding*len(steps))
	// Hann's window halves a wave, and the transform gives half of what is left for each sample.
	floats.ScaleTo(padded[:len(steps)], 4/float64(len(steps)), taper.Hann(steps))
	return fourier.NewFFT(len(padded)).Coefficients(nil, padded)
}
