package sim

import (
	"cmp"
	"fmt"
)

// Options set up a Rig. The zero value is a usable rig.
type Options struct {
	// Width and Height are the sensor's size, from 160x120 to 160 megapixels; 960x720 if both are 0.
	// Scenes are 4:3 and centred, and their background fills any other shape.
	Width, Height int
	// Seed chooses the noise, the shutter's errors and the sensor's blemishes.
	Seed uint64
	// Light names the lamp, as colorimetry.Illuminant does. If empty, it is artificial sunlight.
	Light string
	// Luminance is the plate's, in cd/m²; 300 if 0.
	Luminance float64
	// LampDrift is the share of its first output that the lamp gains with each frame captured, or loses if negative.
	// The drift ends at half or twice that output.
	LampDrift float64
	// ExactShutter turns off the shutter's error, which is otherwise up to 2.5 % on every frame.
	ExactShutter bool
	// Faults are those of the lens and the sensor that are switched on.
	Faults Faults
}

const (
	minWidth, minHeight = 160, 120
	maxSide             = 1 << 15
	maxPixels           = 160_000_000
	maxLuminance        = 1e6
)

func (o Options) withDefaults() Options {
	if o.Width == 0 && o.Height == 0 {
		o.Width, o.Height = 960, 720
	}
	o.Luminance = cmp.Or(o.Luminance, 300)
	return o
}

func (o Options) check() error {
	switch {
	case o.Width < minWidth || o.Height < minHeight:
		return fmt.Errorf("a size of %dx%d is too small: use at least %dx%d", o.Width, o.Height, minWidth, minHeight)
	case o.Width > maxSide || o.Height > maxSide || o.Width*o.Height > maxPixels:
		return fmt.Errorf("a size of %dx%d is too large: use at most %d pixels a side and %d megapixels",
			o.Width, o.Height, maxSide, maxPixels/1_000_000)
	case !(o.Luminance > 0 && o.Luminance <= maxLuminance):
		return fmt.Errorf("a luminance of %g cd/m² is out of range: use more than 0 and at most %.0f", o.Luminance, maxLuminance)
	case !(o.LampDrift >= -1 && o.LampDrift <= 1):
		return fmt.Errorf("a lamp drift of %g a frame is out of range: use -1 to 1", o.LampDrift)
	}
	return nil
}
