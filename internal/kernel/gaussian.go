package kernel

import "math"

// GaussianReach returns the number of taps on either side of the middle one in a [Gaussian].
func GaussianReach(variance float64) int {
	const sigmas = 3
	if !(variance > 0) {
		return 0
	}
	return int(math.Ceil(sigmas * math.Sqrt(variance)))
}

// Gaussian returns the taps of a sampled Gaussian that sum to 1 and have exactly the given variance.
// Sampling and cutting off change the variance, a narrow one's most, so the width is found by bisection.
func Gaussian(variance float64) []float32 {
	const halvings = 30
	reach := GaussianReach(variance)
	if reach == 0 {
		return []float32{1}
	}
	taps := make([]float32, 2*reach+1)
	low, high := 0.0, 2*variance+1
	for range halvings {
		width := (low + high) / 2
		var sum, moment float64
		for i := range taps {
			square := float64((i - reach) * (i - reach))
			tap := math.Exp(-square / (2 * width))
			taps[i] = float32(tap)
			sum += tap
			moment += square * tap
		}
		for i := range taps {
			taps[i] /= float32(sum)
		}
		if moment/sum < variance {
			low = width
		} else {
			high = width
		}
	}
	return taps
}

// Convolve sets dst[i] to the sum of taps[k] src[i+k]. rows is scratch, with room for a row for each tap.
func Convolve(dst, src, taps []float32, rows [][]float32) {
	rows = rows[:len(taps)]
	for k := range rows {
		rows[k] = src[k:]
	}
	Mix(dst, rows, taps, 0)
}
