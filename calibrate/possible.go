package calibrate

import (
	"slices"
	"sync"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// spectrumLocus is the outline, in u'v' and clockwise, of the colours that light can have.
var spectrumLocus = sync.OnceValue(func() (outline []colorimetry.UV) {
	for _, nm := range []float64{420, 450, 470, 480, 490, 500, 510, 520, 540, 700} {
		outline = append(outline, colorimetry.CIE1931.At(nm).UV())
	}
	return outline
})

// isImpossible reports whether a colour lies clearly outside the spectrum locus.
func isImpossible(colour colorimetry.XYZ) bool {
	const margin = 0.02
	if colour[0]+15*colour[1]+3*colour[2] <= 0 {
		return true
	}
	p, outline := colour.UV(), spectrumLocus()
	for i, a := range outline {
		b := outline[(i+1)%len(outline)]
		if (b[0]-a[0])*(p[1]-a[1])-(b[1]-a[1])*(p[0]-a[0]) > margin*a.Distance(b) {
			return true
		}
	}
	return false
}

// impossibleColours warns if much of a scene has colours that no light has, as when its filters are not the calibration's.
func (c *Calibration) impossibleColours(b *Balance, overview *raster.Image) warn.List {
	// Noise gives a cell that is darker than minLevel any colour.
	const minLevel, maxShare = 0.05, 0.01
	var share float64
	response := make([]float64, len(b.Order))
	white := b.Light.White
	for cell := range slices.Chunk(overview.Pix, overview.Channels) {
		for i, from := range b.Order {
			response[i] = float64(cell[from]) * b.Gains[i]
		}
		colour := c.XYZ(response)
		if max(colour[0]/white[0], colour[1]/white[1], colour[2]/white[2]) > minLevel && isImpossible(colour) {
			share += 1 / float64(overview.Width*overview.Height)
		}
	}
	if share <= maxShare {
		return nil
	}
	return warn.List{warn.Serious("impossible-colours", "%.0f %% of the scene has colours that no light has: "+
		"check that no filters are swapped and that nothing moved; narrow-band lights may be beyond this camera", 100*share)}
}
