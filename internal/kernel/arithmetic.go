package kernel

import (
	"encoding/binary"
	"math"
)

// FromUint16 converts little-endian 16-bit samples.
func FromUint16(dst []float32, src []byte) {
	src = src[:2*len(dst)]
	done := vectorised(len(dst))
	if done > 0 {
		fromUint16AVX2(done, dst, src)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = float32(binary.LittleEndian.Uint16(src[2*i:]))
	}
}

// Mix sets dst to offset plus the weighted sum of one or more rows, of which dst may be the first.
func Mix(dst []float32, rows [][]float32, weights []float32, offset float32) {
	need(len(dst), rows...)
	first := weights[:len(rows)][0]
	done := vectorised(len(dst))
	if done > 0 {
		mixAVX2(done, dst, rows, weights, offset)
	}
	rest := dst[done:]
	for i, v := range rows[0][done:len(dst)] {
		rest[i] = offset + first*v
	}
	for k, row := range rows[1:] {
		weight := weights[k+1]
		for i, v := range row[done:len(dst)] {
			rest[i] += weight * v
		}
	}
}

// Divide divides dst by src.
func Divide(dst, src []float32) {
	need(len(dst), src)
	done := vectorised(len(dst))
	if done > 0 {
		divideAVX2(done, dst, src)
	}
	for i := done; i < len(dst); i++ {
		dst[i] /= src[i]
	}
}

// AddUnclipped adds signal to sum, and time to times, wherever counts is below clip.
func AddUnclipped(sum, times, signal, counts []float32, time, clip float32) {
	need(len(sum), times, signal, counts)
	done := vectorised(len(sum))
	if done > 0 {
		addUnclippedAVX2(done, sum, times, signal, counts, time, clip)
	}
	for i := done; i < len(sum); i++ {
		if counts[i] < clip {
			sum[i] += signal[i]
			times[i] += time
		}
	}
}

// RootProducts replaces rows a, b and c by the [RootProduct] of a and b, b and c, and c and a.
func RootProducts(rows *[3][]float32) {
	need(len(rows[0]), rows[1:]...)
	done := vectorised(len(rows[0]))
	if done > 0 {
		rootProductsAVX2(done, rows)
	}
	for i := done; i < len(rows[0]); i++ {
		a, b, c := rows[0][i], rows[1][i], rows[2][i]
		rows[0][i], rows[1][i], rows[2][i] = RootProduct(a, b), RootProduct(b, c), RootProduct(c, a)
	}
}

// RootProduct is the geometric mean of two positive numbers. It is odd, and 0 where their signs differ,
// so that noise around zero gives no bias.
func RootProduct[T float32 | float64](a, b T) T {
	return T(math.Copysign(math.Sqrt(float64(max(a*b, 0))), float64(a)))
}
