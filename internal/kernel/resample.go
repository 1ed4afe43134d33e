package kernel

// Taps is the width and height of the samples from which Resample takes one.
const Taps = 6

// Resample interpolates: dst[i] is taken from the 6x6 samples that begin at rows[0][i],
// at fx + i dx and fy + i dy beyond the third of them, both from 0 to 1.
//
// The weights are held over runs in which the position drifts by at most 1/1000 of a pixel either way, so that the
// filter is one pass down the columns and one along the row.
func Resample(dst []float32, rows *[Taps][]float32, fx, dx, fy, dy float32) {
	const (
		longestRun = 128
		mostDrift  = 0.002
	)
	run := longestRun
	if drift := max(dx, -dx, dy, -dy); drift*longestRun > mostDrift {
		run = int(mostDrift/drift) + 1
	}
	weights := phaseWeights()
	var columns [longestRun + Taps - 1]float32
	for start := 0; start < len(dst); start += run {
		n := min(run, len(dst)-start)
		middle := float32(start) + float32(n-1)/2
		filterColumns(columns[:n+Taps-1], rows, start, weights.at(fy+middle*dy))
		filterRow(dst[start:start+n], columns[:], weights.at(fx+middle*dx))
	}
}

func filterColumns(dst []float32, rows *[Taps][]float32, start int, w *[Taps]float32) {
	n := len(dst)
	a, b, c := rows[0][start:][:n], rows[1][start:][:n], rows[2][start:][:n]
	d, e, f := rows[3][start:][:n], rows[4][start:][:n], rows[5][start:][:n]
	for i := range dst {
		dst[i] = w[0]*a[i] + w[1]*b[i] + w[2]*c[i] + (w[3]*d[i] + w[4]*e[i] + w[5]*f[i])
	}
}

func filterRow(dst, src []float32, w *[Taps]float32) {
	for i := range dst {
		p := src[i : i+Taps]
		dst[i] = w[0]*p[0] + w[1]*p[1] + w[2]*p[2] + (w[3]*p[3] + w[4]*p[4] + w[5]*p[5])
	}
}
