package gphoto

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/tristim/tristim/raster/libraw"
)

const (
	// leastPileUp is how many pixels must share a frame's highest count to show clipping. Noise leaves only a few there.
	leastPileUp = 32
	// leastDepth is assumed until the counts show more, because too low a level is the safe error.
	leastDepth = 12
)

// saturation returns the level that the user or the file states, or else the top of its depth. Many sensors clip below that top,
// so it is lowered to any count in the upper half of the range at which a frame's brightest pixels have piled up.
func (c *Camera) saturation(img *libraw.Image) uint16 {
	stated := cmp.Or(c.options.Saturation, img.Saturation)
	if stated > 0 {
		return stated
	}
	c.depthGuessed = img.Bits == 0
	highest := slices.Max(img.Pix)
	c.depth = max(c.depth, leastDepth, img.Bits, bits.Len16(highest))
	top := uint16(1<<c.depth - 1)
	if highest > top/2 && highest > c.clip && clipsAt(img.Pix, highest) {
		c.clip = highest
	}
	if c.clip >= highest && c.clip > 0 {
		return c.clip
	}
	return top
}

func clipsAt(pix []uint16, highest uint16) bool {
	count := 0
	for _, v := range pix {
		if v == highest {
			count++
		}
	}
	return count >= leastPileUp
}
