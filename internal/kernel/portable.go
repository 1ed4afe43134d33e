// Package kernel holds the loops over rows of pixels in which most of the time is spent.
// Every source slice must be at least as long as the destination needs.
package kernel

import "math"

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

// NewRows3 returns three rows of zeros.
func NewRows3(width int) *[3][]float32 {
	return &[3][]float32{make([]float32, width), make([]float32, width), make([]float32, width)}
}

// Mix sets dst to the weighted sum of one or more rows.
func Mix(dst []float32, rows [][]float32, weights []float32) {
	Scale(dst, rows[0], weights[0])
	for i, row := range rows[1:] {
		AddScaled(dst, row, weights[i+1])
	}
}

// RootProducts replaces rows a, b and c by the [RootProduct] of a and b, b and c, and c and a.
func RootProducts(rows *[3][]float32) {
	for i := range rows[0] {
		a, b, c := rows[0][i], rows[1][i], rows[2][i]
		rows[0][i], rows[1][i], rows[2][i] = RootProduct(a, b), RootProduct(b, c), RootProduct(c, a)
	}
}

// RootProduct is the geometric mean of two positive numbers. It is odd, and 0 where their signs differ,
// so that noise around zero gives no bias.
func RootProduct[T float32 | float64](a, b T) T {
	return T(math.Copysign(math.Sqrt(float64(max(a*b, 0))), float64(a)))
}
