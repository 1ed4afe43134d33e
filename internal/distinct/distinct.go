// Package distinct keeps lists free of repeats.
package distinct

import "slices"

// Join joins lists, keeping the first of equal items. The result is never nil, so it is never null in JSON.
func Join[T comparable](lists ...[]T) []T {
	joined := []T{}
	for _, item := range slices.Concat(lists...) {
		if !slices.Contains(joined, item) {
			joined = append(joined, item)
		}
	}
	return joined
}
