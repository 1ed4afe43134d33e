// Package counts holds what camera drivers share: reading a picture as a sensor's counts, finding where they clip,
// and knowing a frame that has come before.
package counts

import (
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/raster"
)

// Read returns the pixels of a picture of one channel, which must be whole numbers that fit in 16 bits.
func Read(picture raster.Source) ([]uint16, error) {
	const bandRows = 64
	shape := picture.Shape()
	pix := make([]uint16, 0, shape.Width*shape.Height)
	band := make([]float32, bandRows*shape.Width)
	for y := 0; y < shape.Height; y += bandRows {
		rows := min(bandRows, shape.Height-y)
		values := band[:rows*shape.Width]
		if err := picture.ReadRows(y, y+rows, values); err != nil {
			return nil, err
		}
		for _, value := range values {
			if !(value >= 0 && value <= math.MaxUint16) || value != float32(int(value)) {
				return nil, fmt.Errorf("a pixel is %g, which is no count from 0 to 65535", value)
			}
			pix = append(pix, uint16(value))
		}
	}
	return pix, nil
}

// CheckLevel refuses a frame with counts so far above its saturation that the two must be on different scales.
func CheckLevel(frame *devices.Frame) error {
	highest := slices.Max(frame.Pix)
	if int(highest) > 2*int(frame.Saturation) {
		return fmt.Errorf("its counts reach %d, though it is said to clip at %d: give the saturation on the scale of the pixels",
			highest, frame.Saturation)
	}
	return nil
}

// History knows the frames that a camera has given.
type History struct {
	seed maphash.Seed
	seen map[uint64]bool
}

// Repeats reports whether a frame has come before, pixel for pixel, which noise rules out for a new one.
// A frame that is nearly all black, clipped or of one count has no noise to tell by.
func (h *History) Repeats(frame *devices.Frame) bool {
	const leastNoisyShare = 0.01
	if h.seen == nil {
		h.seed = maphash.MakeSeed()
		h.seen = map[uint64]bool{}
	}
	var hash maphash.Hash
	hash.SetSeed(h.seed)
	noisy := 0
	for i, count := range frame.Pix {
		_, _ = hash.Write([]byte{byte(count), byte(count >> 8)}) // a hash never fails
		if i > 0 && count != frame.Pix[i-1] && count > 0 && count < frame.Saturation {
			noisy++
		}
	}
	sum := hash.Sum64()
	repeats := h.seen[sum] && float64(noisy) > leastNoisyShare*float64(len(frame.Pix))
	h.seen[sum] = true
	return repeats
}
