// Package kernel holds the loops over rows of pixels in which most of the time is spent.
// Every source slice must be at least as long as the destination needs.
package kernel

// Scale sets dst to k src.
func Scale(dst, src []float32, k float32) {
	for i, v := range src[:len(dst)] {
		dst[i] = k * v
	}
}

// AddScaled adds k src to dst.
func AddScaled(dst, src []float32, k float32) {
	for i, v := range src[:len(dst)] {
		dst[i] += k * v
	}
}

// Divide divides dst by src.
func Divide(dst, src []float32) {
	for i, v := range src[:len(dst)] {
		dst[i] /= v
	}
}

// NextOutside returns the first index from start on whose value is not in [low, high), or len(src). NaN is outside.
func NextOutside(src []float32, start int, low, high float32) int {
	for i := start; i < len(src); i++ {
		if v := src[i]; v >= low && v < high {
			continue
		}
		return i
	}
	return len(src)
}

// Interleave3 weaves three rows into one of pixels.
func Interleave3(dst, a, b, c []float32) {
	for i := range len(dst) / 3 {
		dst[3*i], dst[3*i+1], dst[3*i+2] = a[i], b[i], c[i]
	}
}

// MarkNotBelow sets bit i of marks, lowest first, where src[i] is not below limit. NaN is not.
func MarkNotBelow(marks []uint64, src []float32, limit float32) {
	for i, v := range src {
		if v < limit {
			continue
		}
		marks[i/64] |= 1 << (i % 64)
	}
}
