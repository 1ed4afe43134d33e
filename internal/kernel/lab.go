package kernel

import "math"

// CIELAB's linear toe: below toeEnd, the cube root gives way to toeSlope t + toeOffset.
const (
	toeEnd    = 216.0 / 24389
	toeSlope  = 841.0 / 108
	toeOffset = 4.0 / 29
)

// Lab turns rows of X/Xn, Y/Yn and Z/Zn into rows of L*, a* and b*, in place.
func Lab(rows *[3][]float32) {
	need(len(rows[0]), rows[1:]...)
	done := vectorised(len(rows[0]))
	if done > 0 {
		labAVX2(done, rows)
	}
	for i := done; i < len(rows[0]); i++ {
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
