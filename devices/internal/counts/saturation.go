package counts

import (
	"math"
	"math/bits"

	"github.com/tristim/tristim/warn"
)

// shallowestSensor is the fewest bits that a sensor behind 16-bit words is taken to have.
const shallowestSensor = 10

// WordRange learns from frames of 16-bit words which bits the sensor fills, since the format does not say.
type WordRange struct {
	// used are the bits seen set, and ceiling the count at which pixels have piled up, if any.
	used, ceiling uint16
}

// Saturation returns the count at which a frame clips. Low bits that have never been set are padding. High bits that
// have never been set may only mean a dim scene, so they count as padding when pixels pile up just below them: many
// more at 2^n - 1 than at the count before, for an n of 10, 12 or 14.
func (w *WordRange) Saturation(pix []uint16) uint16 {
	w.used |= BitsUsed(pix)
	depth := bits.Len16(w.used)
	if depth >= shallowestSensor && depth < 16 && depth%2 == 0 {
		if top := uint16(1)<<depth - 1; clipsAt(pix, top) {
			w.ceiling = top
		}
	}
	if w.ceiling != 0 && w.used <= w.ceiling {
		return w.ceiling
	}
	return 0xFFFF << min(bits.TrailingZeros16(w.used), 16-shallowestSensor)
}

func clipsAt(pix []uint16, top uint16) bool {
	at, below := 0, 0
	for _, v := range pix {
		switch v {
		case top:
			at++
		case top - 1:
			below++
		}
	}
	return at > 2*below+4
}

// BitsUsed returns the bits that are set in any pixel.
func BitsUsed(pix []uint16) uint16 {
	var used uint16
	for _, v := range pix {
		used |= v
	}
	return used
}

// Clipping settles where a camera's frames clip.
type Clipping struct {
	// Set is the user's level, or 0.
	Set uint16

	words WordRange
	// inferred is the last level that had to be taken from the pixels, or 0.
	inferred uint16
}

// Level returns the user's level, or else the one that came with the frame unless that is 0, or else what the frames show.
func (c *Clipping) Level(pix []uint16, stated float64) uint16 {
	switch {
	case c.Set > 0:
		return c.Set
	case stated >= 1:
		return uint16(min(stated, math.MaxUint16))
	}
	c.inferred = c.words.Saturation(pix)
	return c.inferred
}

// Warnings tells if the level was inferred.
func (c *Clipping) Warnings() warn.List {
	if c.inferred == 0 {
		return nil
	}
	return warn.List{warn.Caution("camera-saturation", "the camera does not say where it clips, and its frames suggest %d: "+
		"check that on an overexposed frame, and set camera.saturation", c.inferred)}
}
