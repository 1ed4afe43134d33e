package kernel

// Taps is the width and height of the samples from which [Resample] takes one.
const Taps = 6

// Resample interpolates: dst[i] is taken from the 6x6 samples that begin at rows[0][i], at fx + i dx and fy + i dy beyond
// the third of them, both from 0 to 1. It makes one pass down the columns, each at the height where the line of those
// positions crosses it, and one along the result. scratch must be five samples longer than dst.
func Resample(dst, scratch []float32, rows *[Taps][]float32, fx, dx, fy, dy float32) {
	columns := scratch[:len(dst)+Taps-1]
	slope := dy / (1 + dx)
	interpolate(columns, rows, fy-(Taps/2-1+fx)*slope, slope)
	interpolate(dst, &[Taps][]float32{columns, columns[1:], columns[2:], columns[3:], columns[4:], columns[5:]}, fx, dx)
}

// interpolate sets dst[i] to the value at fraction + i drift of the way from rows[2][i] to rows[3][i].
func interpolate(dst []float32, rows *[Taps][]float32, fraction, drift float32) {
	need(len(dst), rows[:]...)
	weights, fromMiddle := delayWeights(), fraction-0.5
	done := vectorised(len(dst))
	if done > 0 {
		interpolateAVX2(done, dst, rows, weights, fromMiddle, drift)
		if last := len(dst) - lanes; done < len(dst) { // runs are short, so the rest is worth an overlapping block
			var ends [Taps][]float32
			for i, row := range rows {
				ends[i] = row[last:]
			}
			interpolateAVX2(lanes, dst[last:], &ends, weights, fromMiddle+float32(last)*drift, drift)
		}
		return
	}
	for i := range dst {
		u := fromMiddle + float32(i)*drift
		squared := u * u
		var even, odd float32
		for pair := range weights {
			c, near, far := &weights[pair], rows[pair][i], rows[Taps-1-pair][i]
			even += (c[0] + squared*(c[2]+squared*c[4])) * (near + far)
			odd += (c[1] + squared*(c[3]+squared*c[5])) * (near - far)
		}
		dst[i] = even + u*odd
	}
}
