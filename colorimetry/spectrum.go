package colorimetry

import (
	"slices"
	"sort"
)

// Grid returns the wavelengths from first to last, step apart.
func Grid(first, last, step float64) []float64 {
	grid := make([]float64, int((last-first)/step+1e-9)+1)
	for i := range grid {
		grid[i] = first + float64(i)*step
	}
	return grid
}

// Tabulate samples a function of the wavelength.
func Tabulate(wavelengths []float64, f func(nm float64) float64) Spectrum {
	values := make([]float64, len(wavelengths))
	for i, nm := range wavelengths {
		values[i] = f(nm)
	}
	return Spectrum{wavelengths, values}
}

// At interpolates linearly, and holds the ends at their last value as CIE 15 advises. s must not be empty.
func (s Spectrum) At(nm float64) float64 {
	below, above, t := bracket(s.Wavelengths, nm)
	return (1-t)*s.Values[below] + t*s.Values[above]
}

// Scale returns the spectrum multiplied by k.
func (s Spectrum) Scale(k float64) Spectrum {
	values := make([]float64, len(s.Values))
	for i, v := range s.Values {
		values[i] = k * v
	}
	return Spectrum{s.Wavelengths, values}
}

func (s Spectrum) clone() Spectrum {
	return Spectrum{slices.Clone(s.Wavelengths), slices.Clone(s.Values)}
}

// bracket returns the samples on either side of nm, and the share t of the upper one.
func bracket(grid []float64, nm float64) (below, above int, t float64) {
	above = sort.SearchFloat64s(grid, nm)
	switch above {
	case 0:
		return 0, 0, 0
	case len(grid):
		return above - 1, above - 1, 0
	}
	return above - 1, above, (nm - grid[above-1]) / (grid[above] - grid[above-1])
}

// sprague subdivides equally spaced values with Sprague's quintic, the method that CIE 167:2005 recommends.
// The two values that it needs beyond each end repeat the end, which suits curves that fade to zero.
func sprague(values []float64, parts int) []float64 {
	last := len(values) - 1
	fine := make([]float64, 0, last*parts+1)
	for i := range last {
		var p [6]float64
		for k := range p {
			p[k] = values[min(max(i+k-2, 0), last)]
		}
		a1 := (2*p[0] - 16*p[1] + 16*p[3] - 2*p[4]) / 24
		a2 := (-p[0] + 16*p[1] - 30*p[2] + 16*p[3] - p[4]) / 24
		a3 := (-9*p[0] + 39*p[1] - 70*p[2] + 66*p[3] - 33*p[4] + 7*p[5]) / 24
		a4 := (13*p[0] - 64*p[1] + 126*p[2] - 124*p[3] + 61*p[4] - 12*p[5]) / 24
		a5 := (-5*p[0] + 25*p[1] - 50*p[2] + 50*p[3] - 25*p[4] + 5*p[5]) / 24
		for k := range parts {
			x := float64(k) / float64(parts)
			fine = append(fine, p[2]+x*(a1+x*(a2+x*(a3+x*(a4+x*a5)))))
		}
	}
	return append(fine, values[last])
}
