package align

import (
	"math"

	"github.com/tristim/tristim/internal/robust"
)

// noiseEnergy returns the sum of squares that noise gives a window of a plane, once that is smoothed as tiles are
// and blurred by a further variance.
//
// Noise is measured with the 3x3 mask of Immerkær, "Fast noise variance estimation" (1996), to which detail that has been through
// a lens adds little. The median leaves out what it does add.
func (m *matcher) noiseEnergy(raw *plane, blur float64) float64 {
	const stride, maskGain = 3, 6
	m.responses = m.responses[:0]
	for y := 1; y < raw.height-1; y += stride {
		above, row, below := raw.row(y-1), raw.row(y), raw.row(y+1)
		for x := 1; x < raw.width-1; x += stride {
			corners := above[x-1] + above[x+1] + below[x-1] + below[x+1]
			sides := above[x] + below[x] + row[x-1] + row[x+1]
			if response := corners - 2*sides + 4*row[x]; finite(response) {
				m.responses = append(m.responses, magnitude(response))
			}
		}
	}
	sigma := sigmasInMedian * robust.QuantileInPlace(m.responses, 0.5) / maskGain
	return windowArea * sigma * sigma / (4 * math.Pi * (kernelSigma*kernelSigma + max(blur, 0)))
}
