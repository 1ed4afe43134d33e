package kernel

// Interleave3 weaves three rows into one of pixels.
func Interleave3(dst []float32, rows *[3][]float32) {
	n := len(dst) / 3
	need(n, rows[:]...)
	done := vectorised(n)
	if done > 0 {
		interleave3AVX2(done, dst, rows)
	}
	for i := done; i < n; i++ {
		dst[3*i], dst[3*i+1], dst[3*i+2] = rows[0][i], rows[1][i], rows[2][i]
	}
}

// Transform3 applies a matrix, given row by row, to a row of three-sample pixels, and writes a row for each result.
func Transform3(dst *[3][]float32, pixels []float32, m *[9]float32) {
	n := len(dst[0])
	need(n, dst[1:]...)
	need(3*n, pixels)
	done := vectorised(n)
	if done > 0 {
		transform3AVX2(done, dst, pixels, m)
	}
	for i := done; i < n; i++ {
		x, y, z := pixels[3*i], pixels[3*i+1], pixels[3*i+2]
		dst[0][i] = m[0]*x + m[1]*y + m[2]*z
		dst[1][i] = m[3]*x + m[4]*y + m[5]*z
		dst[2][i] = m[6]*x + m[7]*y + m[8]*z
	}
}
