// Package robust holds statistics that a few wild values do not move.
package robust

import (
	"math"
	"slices"
)

// Quantile returns the value below which the share q of the values lie, interpolating as NumPy does. It is 0 for none.
func Quantile[T float32 | float64](values []T, q float64) float64 {
	return QuantileInPlace(slices.Clone(values), q)
}

// QuantileInPlace is [Quantile] for values that may be reordered.
func QuantileInPlace[T float32 | float64](values []T, q float64) float64 {
	if len(values) == 0 {
		return 0
	}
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
// It is quickselect, which gives way to sorting for a few values or if it makes poor progress.
func partition[T float32 | float64](values []T, k int) {
	const few, mostRounds = 16, 64
	for round := 0; len(values) > few && round < mostRounds; round++ {
		a, b, c := values[len(values)/4], values[len(values)/2], values[3*len(values)/4]
		pivot := max(min(a, b), min(max(a, b), c))
		below := gather(values, func(v T) bool { return v < pivot })
		if k < below {
			values = values[:below]
			continue
		}
		if below == 0 {
			below = gather(values, func(v T) bool { return v == pivot })
			if k < below {
				return
			}
		}
		values, k = values[below:], k-below
	}
	slices.Sort(values)
}

// gather moves the chosen values to the front and counts them. It swaps every value, as noise defeats branch prediction.
func gather[T float32 | float64](values []T, chosen func(T) bool) (n int) {
	for i, v := range values {
		values[i], values[n] = values[n], v
		step := 0
		if chosen(v) {
			step = 1
		}
		n += step
	}
	return n
}

// Median returns the middle value.
func Median[T float32 | float64](values []T) float64 { return Quantile(values, 0.5) }

// Spread returns the median, and the standard deviation that normal noise of the same median deviation would have.
func Spread[T float32 | float64](values []T) (median, sigma float64) {
	work := make([]float64, len(values))
	for i, v := range values {
		work[i] = float64(v)
	}
	median = QuantileInPlace(work, 0.5)
	for i, v := range work {
		work[i] = math.Abs(v - median)
	}
	return median, 1.4826 * QuantileInPlace(work, 0.5)
}
