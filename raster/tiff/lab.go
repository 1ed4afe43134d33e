package tiff

import (
	"math"

	"github.com/tristim/tristim/raster/internal/stream"
)

// storeLab rounds pixels of 2.55 L*, a* and b* to one unsigned and two signed bytes.
func storeLab(dst []byte, samples []float32) {
	for i, v := range samples {
		switch {
		case i%3 == 0:
			dst[i] = byte(stream.Quantise(v, math.MaxUint8))
		case math.IsNaN(float64(v)):
			dst[i] = 0
		default:
			dst[i] = byte(int8(min(max(math.Round(float64(v)), math.MinInt8), math.MaxInt8)))
		}
	}
}

// signLab makes L* unsigned and a* and b* signed, as they are in CIELab whichever format the page states for all.
func (p *Page) signLab(samples []float32) {
	span, channels := float32(uint64(1)<<p.encoding.bits), p.stored.Channels
	for ; len(samples) > 0; samples = samples[channels:] {
		if samples[0] < 0 {
			samples[0] += span
		}
		for c := 1; c < min(3, channels); c++ {
			if samples[c] >= span/2 {
				samples[c] -= span
			}
		}
	}
}
