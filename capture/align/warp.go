package align

import "math"

// Tiles are resampled through a Gaussian. Unlike an interpolating kernel it
// passes the same noise and blur at every fractional position, so it draws a
// match neither to whole pixels nor to halves.
const (
	kernelSigma  = 0.8
	kernelTaps   = 6
	kernelBefore = kernelTaps/2 - 1 // taps before the sample at or below a position
	kernelPhases = 512
)

var smoothing = gaussianKernel()

func gaussianKernel() *[kernelPhases][kernelTaps]float32 {
	var table [kernelPhases][kernelTaps]float32
	for phase := range table {
		var sum float32
		for i := range kernelTaps {
			d := (float64(i-kernelBefore) - float64(phase)/kernelPhases) / kernelSigma
			table[phase][i] = float32(math.Exp(-d * d / 2))
			sum += table[phase][i]
		}
		for i := range kernelTaps {
			table[phase][i] /= sum
		}
	}
	return &table
}

// warp fills dst with the smoothed src at t's sources, in two one-dimensional
// passes (Catmull and Smith, 1980). The first goes to scratch, transposed.
func warp(dst, src, scratch *plane, t affine) {
	origin := t.source(point(dst.x0, dst.y0)) - point(src.x0, src.y0)
	slant := real(t.down) / imag(t.down)
	scratch.reset(0, 0, src.height, dst.width)
	for y := range src.height {
		start := real(origin) + slant*(float64(y)-imag(origin))
		resample(scratch.pix[y:], src.height, src.row(y), start, real(t.right)-slant*imag(t.right))
	}
	for x := range dst.width {
		resample(dst.pix[x:], dst.width, scratch.row(x), imag(origin)+imag(t.right)*float64(x), imag(t.down))
	}
}

// resample sets every stride-th element of dst to line at start, start+step...
func resample(dst []float32, stride int, line []float32, start, step float64) {
	const fraction = 32 // bits of a fixed-point position
	at := int64((start - kernelBefore + 0.5/kernelPhases) * (1 << fraction))
	advance := int64(step * (1 << fraction))
	for i := 0; i < len(dst); i, at = i+stride, at+advance {
		first := int(at >> fraction)
		if first < 0 || first+kernelTaps > len(line) {
			dst[i] = unknown
			continue
		}
		k := &smoothing[uint32(at)/(1<<fraction/kernelPhases)]
		v := line[first : first+kernelTaps]
		dst[i] = k[0]*v[0] + k[1]*v[1] + k[2]*v[2] + (k[3]*v[3] + k[4]*v[4] + k[5]*v[5])
	}
}
