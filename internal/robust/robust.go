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
	sorted := slices.Sorted(slices.Values(values))
	whole, part := math.Modf(q * float64(len(sorted)-1))
	below, above := float64(sorted[int(whole)]), float64(sorted[min(int(whole)+1, len(sorted)-1)])
	return below + part*(above-below)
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
