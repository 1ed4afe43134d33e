package chart

import (
	"math"
	"slices"
)

// missing marks the patches that are out of frame or covered. A patch must be even. If its outline
// was not seen, as when black merges with the chart's frame, it must also have the expected colour
// and not adjoin a covered patch. One with an outline but the wrong colour is left to the fit.
// So is one hidden whole by something of nearly its own colour, and one in a shadow.
func (f *finder) missing(s *sighting) []bool {
	// Limits in square roots of reflectance, and as multiples of what is typical of the chart.
	const (
		unevenLimit, unevenMultiple = 0.025, 4
		misfitLimit, misfitMultiple = 0.08, 3
	)
	const lightVariation = 0.06 // the share of its tone by which uneven light may vary a clear patch
	n := f.layout.Patches()
	probes := make([]probe, n)
	inFrame := make([]bool, n)
	for i := range n {
		probes[i], inFrame[i] = s.level.probe(s.toLevel, f.layout.position(i))
	}
	seen := slices.DeleteFunc(slices.Clone(s.seen), func(i int) bool { return !inFrame[i] })
	e := f.explainTones(seen, pick(probes, seen))
	var unevenness, misfits []float64
	for _, i := range seen {
		unevenness = append(unevenness, e.unevenness(probes[i]))
		misfits = append(misfits, e.misfit(i, probes[i]))
	}
	maxUneven := max(unevenLimit, unevenMultiple*quantile(unevenness, 0.5))
	maxMisfit := max(misfitLimit, misfitMultiple*quantile(misfits, 0.5), quantile(misfits, 0.95))

	missing := make([]bool, n)
	var covered []int
	for i, g := range probes {
		if !inFrame[i] {
			missing[i] = true
			continue
		}
		at, even := f.layout.position(i), e.unevenness(g) <= maxUneven
		nearlyEven := even || e.unevenness(g) <= lightVariation*e.lightness(g)
		switch {
		case s.outlined(at) && (nearlyEven || s.nowhereLighter(e, i, at, maxMisfit)):
			seen = append(seen, i)
		case !even || !slices.Contains(seen, i) && e.misfit(i, g) > maxMisfit:
			missing[i] = true
			covered = append(covered, i)
		}
	}
	for ; len(covered) > 0; covered = covered[1:] {
		for i := range n {
			adjoins := f.layout.position(i).sub(f.layout.position(covered[0])).length() < 1.5
			if adjoins && !missing[i] && !slices.Contains(seen, i) {
				missing[i] = true
				covered = append(covered, i)
			}
		}
	}
	return missing
}

// misfit is how far a patch's tones are from those expected.
func (e explanation) misfit(patch int, g probe) float64 {
	return e.overChannels(func(fit channelFit) float64 {
		return g.tones[fit.channel] - fit.expected[patch]
	})
}

func (e explanation) unevenness(g probe) float64 {
	return e.overChannels(func(fit channelFit) float64 { return g.unevenness[fit.channel] })
}

func (e explanation) lightness(g probe) float64 {
	return e.overChannels(func(fit channelFit) float64 { return g.tones[fit.channel] })
}

// overChannels returns the root mean square of a difference of tones, with the gains taken out.
func (e explanation) overChannels(difference func(fit channelFit) float64) float64 {
	var sum float64
	for _, fit := range e.fits {
		if fit.gain > 0 {
			d := difference(fit) / fit.gain
			sum += d * d
		}
	}
	return math.Sqrt(sum / float64(len(e.fits)))
}
