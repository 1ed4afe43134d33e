// Package robust holds statistics that a few wild values do not move.
package robust

import (
	"math"
	"slices"
)

// Quantile returns the value below which the share q of the values lie, interpolating as NumPy does. It is 0 for none.
func Quantile[T float32 | float64](values []T, q float64) float64 {
	if len(values) == 0 {
		return 0
	}
	values = slices.Clone(values)
	whole, part := math.Modf(q * float64(len(values)-1))
	k := int(whole)
	partition(values, k)
	below := float64(values[k])
	if part == 0 {
		return below
	}
	return below + part*(float64(slices.Min(values[k+1:]))-below)
}

// partition puts at index k the value that sorting would, with none greater before it and none smaller after.
// It is Hoare's selection, which gives way to sorting for a few values or if it makes poor progress.
func partition[T float32 | float64](values []T, k int) {
	const few, mostRounds = 16, 64
	for round := 0; len(values) > few && round < mostRounds; round++ {
		pivot, i, j := values[len(values)/2], 0, len(values)-1
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case k <= j:
			values = values[:j+1]
		case k >= i:
			values, k = values[i:], k-i
		default:
			return
		}
	}
	slices.Sort(values)
}

// Median returns the middle value.
func Median[T float32 | float64](values []T) float64 { return Quantile(values, 0.5) }

// Spread returns the median, and the standard deviation that normal noise of the same median deviation would have.
func Spread[T float32 | float64](values []T) (median, sigma float64) {
	median = Median(values)
	deviations := make([]float64, len(values))
	for i, v := range values {
		deviations[i] = math.Abs(float64(v) - median)
	}
	return median, 1.4826 * Median(deviations)
}
