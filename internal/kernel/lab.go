package kernel

import "math"

// Transform3 applies a matrix, given row by row, to a row of three-sample pixels, and writes a row for each result.
func Transform3(dst *[3][]float32, pixels []float32, m *[9]float32) {
	for i := range dst[0] {
		x, y, z := pixels[3*i], pixels[3*i+1], pixels[3*i+2]
		dst[0][i] = m[0]*x + m[1]*y + m[2]*z
		dst[1][i] = m[3]*x + m[4]*y + m[5]*z
		dst[2][i] = m[6]*x + m[7]*y + m[8]*z
	}
}

// Sum5 sets dst to the sum of five rows.
func Sum5(dst []float32, rows *[5][]float32) {
	a, b, c, d, e := rows[0][:len(dst)], rows[1][:len(dst)], rows[2][:len(dst)], rows[3][:len(dst)], rows[4][:len(dst)]
	for i := range dst {
		dst[i] = a[i] + b[i] + c[i] + d[i] + e[i]
	}
}

// CIELAB's linear toe: below toeEnd, the cube root gives way to toeSlope t + toeOffset.
const (
	toeEnd    = 216.0 / 24389
	toeSlope  = 841.0 / 108
	toeOffset = 4.0 / 29
)

// Lab turns rows of X/Xn, Y/Yn and Z/Zn into rows of L*, a* and b*, in place.
func Lab(rows *[3][]float32) {
	for i := range rows[0] {
		x, y, z := labCompress(rows[0][i]), labCompress(rows[1][i]), labCompress(rows[2][i])
		rows[0][i], rows[1][i], rows[2][i] = 116*y-16, 500*(x-y), 200*(y-z)
	}
}

// inverseCubeRootSeed, less a third of a number's bits, is its inverse cube root to within 4 %.
const inverseCubeRootSeed = 0x54a2fa8c

func labCompress(t float32) float32 {
	if t <= toeEnd {
		return toeSlope*t + toeOffset
	}
	// Newton's method for the inverse root needs no division, and three steps reach float32's precision.
	r := math.Float32frombits(inverseCubeRootSeed - math.Float32bits(t)/3)
	for range 3 {
		r += r * (1 - t*r*r*r) * (1.0 / 3)
	}
	return t * r * r
}

// AddSobel adds to dst[i] the squared Sobel gradient at rows[1][i+1]. A slope of 1 a pixel gives 64.
func AddSobel(dst []float32, rows *[3][]float32) {
	for i := range dst {
		above, here, below := rows[0][i:i+3], rows[1][i:i+3], rows[2][i:i+3]
		falling, rising := below[2]-above[0], above[2]-below[0]
		gx := falling + rising + 2*(here[2]-here[0])
		gy := falling - rising + 2*(below[1]-above[1])
		dst[i] += gx*gx + gy*gy
	}
}
