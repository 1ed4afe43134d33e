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

// Cubic resamples with the Catmull-Rom kernel. dst[i] is taken from the 4x4 samples that begin at rows[0][i],
// at fx + i dx and fy + i dy beyond the second of them, both from 0 to 1.
func Cubic(dst []float32, rows *[4][]float32, fx, dx, fy, dy float32) {
	for i := range dst {
		wx, wy := cubicWeights(fx+float32(i)*dx), cubicWeights(fy+float32(i)*dy)
		var sum float32
		for r, row := range rows {
			p := row[i : i+4]
			sum += wy[r] * (wx[0]*p[0] + wx[1]*p[1] + wx[2]*p[2] + wx[3]*p[3])
		}
		dst[i] = sum
	}
}

func cubicWeights(t float32) [4]float32 {
	s := 1 - t
	outer := -0.5 * t * s
	return [4]float32{outer * s, s + t*s*(1-1.5*t), t + t*s*(1-1.5*s), outer * t}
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
