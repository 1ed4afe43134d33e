package kernel

// Sum5 sets dst to the sum of five rows.
func Sum5(dst []float32, rows *[5][]float32) {
	need(len(dst), rows[:]...)
	done := vectorised(len(dst))
	if done > 0 {
		sum5AVX2(done, dst, rows)
	}
	n := len(dst)
	a, b, c, d, e := rows[0][done:n], rows[1][done:n], rows[2][done:n], rows[3][done:n], rows[4][done:n]
	for i := range dst[done:] {
		dst[done+i] = a[i] + b[i] + c[i] + d[i] + e[i]
	}
}

// AddSobel adds to dst[i] the squared Sobel gradient at rows[1][i+1]. A slope of 1 a pixel gives 64.
func AddSobel(dst []float32, rows *[3][]float32) {
	need(len(dst)+2, rows[:]...)
	done := vectorised(len(dst))
	if done > 0 {
		addSobelAVX2(done, dst, rows)
	}
	for i := done; i < len(dst); i++ {
		above, here, below := rows[0][i:i+3], rows[1][i:i+3], rows[2][i:i+3]
		falling, rising := below[2]-above[0], above[2]-below[0]
		gx := falling + rising + 2*(here[2]-here[0])
		gy := falling - rising + 2*(below[1]-above[1])
		dst[i] += gx*gx + gy*gy
	}
}
