package chart

import "math"

// outlined reports whether the patch at centre stands out from a dark frame all the way round.
// It does so in a shadow, but not under a cover.
func (s *sighting) outlined(centre vec) bool {
	for _, out := range [4]vec{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
		for _, along := range [3]float64{-sampledHalf, 0, sampledHalf} {
			if !s.darkensOutwards(centre.add(vec{-out[1], out[0]}.scale(along)), out) {
				return false
			}
		}
	}
	return true
}

// darkensOutwards reports whether some channel is darker between the patches than at the edge of
// the sampled area, on the way out from a point on a patch's axis.
func (s *sighting) darkensOutwards(from, out vec) bool {
	const maxRatio = 0.88 // of tones
	tonesAt := func(pitches float64) []float64 { return s.level.tonesAt(s.toLevel.apply(from.add(out.scale(pitches)))) }
	inside := tonesAt(sampledHalf)
	for _, pitches := range [3]float64{0.45, 0.5, 0.55} {
		for c, frame := range tonesAt(pitches) {
			if inside != nil && frame < maxRatio*inside[c] {
				return true
			}
		}
	}
	return false
}

// nowhereLighter reports whether a patch at most exceeds its expected tones by slack, in square
// roots of reflectance, as one in a shadow does.
func (s *sighting) nowhereLighter(e explanation, patch int, centre vec, slack float64) bool {
	for i := range 9 {
		tones := s.level.tonesAt(s.toLevel.apply(centre.add(vec{float64(i%3 - 1), float64(i/3 - 1)}.scale(0.8 * sampledHalf))))
		if tones == nil || e.overChannels(func(fit channelFit) float64 { return max(0, tones[fit.channel]-fit.expected[patch]) }) > slack {
			return false
		}
	}
	return true
}

// tonesAt returns the square roots of the pixel nearest to p, or nil out of frame.
func (lv level) tonesAt(p vec) []float64 {
	x, y := math.Round(p[0]), math.Round(p[1])
	if !(x >= 0 && y >= 0 && x < float64(lv.Width) && y < float64(lv.Height)) {
		return nil
	}
	tones := make([]float64, lv.Channels)
	for c, v := range lv.Pixel(int(x), int(y)) {
		tones[c] = math.Sqrt(float64(max(v, 0)))
	}
	return tones
}
