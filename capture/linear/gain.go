package linear

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/warn"
)

// settleGains relates each frame's gain to the first light frame's. Only light frames must be comparable:
// flats are brought to 1 whatever their gain.
func (s *frameSet) settleGains(shoot *capture.Shoot) error {
	var first *frame
	for _, entry := range shoot.Frames {
		f := s.of(entry)
		f.gain = cmp.Or(entry.Gain, shoot.Gain, capture.Gain(f.Info().Gain))
		if entry.Kind == capture.Light && (first == nil || first.gain == "") {
			first = f
			s.gain = f.gain
		}
	}
	for _, entry := range shoot.Frames {
		f := s.of(entry)
		ratio, err := f.gain.Over(s.gain)
		if err != nil && entry.Kind == capture.Light {
			return fmt.Errorf("%s and %s: %w: give each frame a gain in %s, such as ISO 400, 6 dB or 0.5 e/ADU",
				f.path, first.path, err, capture.ManifestName)
		}
		f.amplification = cmp.Or(ratio, 1)
	}
	return nil
}

// sameGain allows for the rounding of a stated gain.
func (f *frame) sameGain(other *frame) bool {
	const minRatio, maxRatio = 0.99, 1.01
	ratio, err := f.gain.Over(other.gain)
	return err == nil && ratio > minRatio && ratio < maxRatio
}

// darksAtGainOf returns those of the darks that were taken at a frame's gain or, if none was, all of them.
func (s *frameSet) darksAtGainOf(f *frame, darks []capture.Frame) []capture.Frame {
	same := slices.DeleteFunc(slices.Clone(darks), func(dark capture.Frame) bool { return !s.of(dark).sameGain(f) })
	if len(same) == 0 {
		return darks
	}
	return same
}

// checkGains warns of light frames whose darks were taken at another gain.
func (c *channel) checkGains(report *Report) {
	dark := c.darks.hotFrame
	for _, e := range c.lights.exposures {
		if dark != nil && !e.frame.sameGain(dark) {
			report.warnOnce(warn.Caution("dark-gain", "%s is at a gain of %s, but its darks are at %s, so its shadows may be wrong: "+
				"take darks at its gain", e.frame.path, e.frame.gain, dark.gain))
		}
	}
}
