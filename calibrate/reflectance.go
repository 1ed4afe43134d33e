package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

// Reflectances are kept from firstBand to lastBand, and no finer than spectralStep, in nm.
const firstBand, lastBand, spectralStep = 380, 780, 10

func stepsWithin(first, last float64) []float64 {
	first = spectralStep * math.Ceil(max(first, firstBand)/spectralStep)
	last = spectralStep * math.Floor(min(last, lastBand)/spectralStep)
	if last <= first {
		return nil
	}
	return colorimetry.Grid(first, last, spectralStep)
}

// reflectance returns a sample's reflectance as an interpretation has it, or an empty spectrum if that is not known.
func (read interpretation) reflectance(sample spectral.Sample, light Light) colorimetry.Spectrum {
	switch {
	case read.spectra == spectral.Reflectance:
		return coarsen(sample.Spectrum).Scale(read.scale)
	case read.spectra == spectral.Radiance && light.Absolute && len(light.Spectrum.Values) > 0:
		return divideByLight(sample.Spectrum, light.Spectrum).Scale(read.scale)
	}
	return colorimetry.Spectrum{}
}

// coarsen keeps a spectrum's own wavelengths unless they are closer than spectralStep.
func coarsen(s colorimetry.Spectrum) colorimetry.Spectrum {
	first, last := s.Wavelengths[0], s.Wavelengths[len(s.Wavelengths)-1]
	if last-first < spectralStep*float64(len(s.Wavelengths)-1) || first < firstBand || last > lastBand {
		return fitReflectance(stepsWithin(first, last), s.At, func(float64) float64 { return 1 })
	}
	return s
}

// divideByLight leaves off the bands at either end in which the light has too little power to measure by.
func divideByLight(radiance, light colorimetry.Spectrum) colorimetry.Spectrum {
	const minShare = 0.02 // of the strongest band's power
	first := max(radiance.Wavelengths[0], light.Wavelengths[0])
	last := min(radiance.Wavelengths[len(radiance.Wavelengths)-1], light.Wavelengths[len(light.Wavelengths)-1])
	grid := stepsWithin(first, last)
	if grid == nil {
		return colorimetry.Spectrum{}
	}
	power := colorimetry.Tabulate(grid, func(nm float64) float64 { return bandMean(light, nm) })
	least := minShare * slices.Max(power.Values)
	for len(grid) > 0 && power.At(grid[0]) < least {
		grid = grid[1:]
	}
	for len(grid) > 0 && power.At(grid[len(grid)-1]) < least {
		grid = grid[:len(grid)-1]
	}
	if slices.ContainsFunc(grid, func(nm float64) bool { return !(power.At(nm) > 0) }) {
		return colorimetry.Spectrum{}
	}
	return fitReflectance(grid, radiance.At, light.At)
}

// fitReflectance returns the values on a grid of spectralStep whose straight lines come nearest to radiance / light, in
// least squares weighted by the light. Unlike means of bands, it blurs nothing; unlike a ratio, it holds between a lamp's lines.
func fitReflectance(grid []float64, radiance, light func(nm float64) float64) colorimetry.Spectrum {
	// Neighbours are coupled slightly less than is exact, or two that share one narrow line would not be determined.
	const coupling = 0.95
	n := len(grid)
	if n < 2 {
		return colorimetry.Spectrum{}
	}
	diagonal, beside, sums := make([]float64, n), make([]float64, n-1), make([]float64, n)
	for i := range beside {
		for k := range spectralStep {
			along := (float64(k) + 0.5) / spectralStep
			nm := grid[i] + along*spectralStep
			power := max(light(nm), 0)
			shared := coupling * power * along * (1 - along)
			beside[i] += shared
			diagonal[i] += power*(1-along) - shared
			diagonal[i+1] += power*along - shared
			sums[i] += radiance(nm) * (1 - along)
			sums[i+1] += radiance(nm) * along
		}
	}
	var values mat.VecDense
	if mat.NewTridiag(n, beside, diagonal, slices.Clone(beside)).SolveVecTo(&values, false, mat.NewVecDense(n, sums)) != nil {
		return colorimetry.Spectrum{}
	}
	return colorimetry.Spectrum{Wavelengths: grid, Values: values.RawVector().Data}
}

// bandMean is the mean over the spectralStep around a wavelength.
func bandMean(s colorimetry.Spectrum, nm float64) (mean float64) {
	for i := range spectralStep {
		mean += s.At(nm+float64(i)-(spectralStep-1)/2.0) / spectralStep
	}
	return mean
}
