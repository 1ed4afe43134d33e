package align

import (
	"context"
	"math"
)

// Focus is how a frame's sharpness differs from the first's.
type Focus struct {
	// Blur is the variance, in squared pixels, of the Gaussian that would make the first frame as soft as this one.
	// It is negative if this one is the sharper. A difference that the tiles do not clearly show is left at what was known, or 0.
	Blur float64
	// Remaining is the median size, as such a variance, of the difference that Blur leaves in a tile.
	Remaining float64
	// Measured is false if the frames share too few edges to tell.
	Measured bool
}

// plus returns the difference in focus over two steps.
func (f Focus) plus(next Focus) Focus {
	return Focus{Blur: f.Blur + next.Blur, Remaining: math.Hypot(f.Remaining, next.Remaining), Measured: f.Measured && next.Measured}
}

// maxTileBlur is the largest variance, in squared bins, that tiles are blurred by. More calls for larger bins.
const maxTileBlur = 6

// blurEstimate is what some tiles show of the difference in focus, in squared pixels.
type blurEstimate struct {
	value, standardError float64
	tiles                []weighted
}

// estimateBlur returns a robust mean of the tiles' blur, with most weight on crisp edges.
// The focus of soft ones is hard to tell, and is often the scene's own.
func estimateBlur(equations []equation) (e blurEstimate, ok bool) {
	const (
		ample      = 20 // information past which a tile's error is that of the model and not of noise
		minTiles   = 3  // of equal weight
		iterations = 5
		minSigma   = 0.005
	)
	last := -1
	for i := range equations {
		if q := &equations[i]; q.tile != last && q.blur.information > 0 {
			e.tiles = append(e.tiles, weighted{value: q.blur.variance, weight: q.votes * q.blur.information / (q.blur.information + ample)})
			last = q.tile
		}
	}
	var total, squares float64
	for _, tile := range e.tiles {
		total += tile.weight
		squares += tile.weight * tile.weight
	}
	count := total * total / squares
	if !(count >= minTiles) {
		return e, false
	}
	e.value = quantile(e.tiles, 0.5)
	sigma := max(sigmasInMedian*e.remaining(e.value), minSigma)
	for range iterations {
		var sum, weights float64
		for _, tile := range e.tiles {
			r := (tile.value - e.value) / (2 * sigma)
			weight := tile.weight / (1 + r*r)
			sum += weight * tile.value
			weights += weight
		}
		e.value = sum / weights
	}
	e.standardError = sigma / math.Sqrt(count-2)
	return e, true
}

// remaining returns the median distance of the tiles from a blur.
func (e blurEstimate) remaining(blur float64) float64 {
	distances := make([]weighted, len(e.tiles))
	for i, tile := range e.tiles {
		distances[i] = weighted{value: math.Abs(tile.value - blur), weight: tile.weight}
	}
	return quantile(distances, 0.5)
}

// judgeFocus returns the blur that some equations show, or the expected one if they do not clearly differ from it.
func (p *pair) judgeFocus(equations []equation, bin float64) Focus {
	const (
		significant = 3 // standard errors
		// At this many times the tiles' median spread, nine in ten of them agree on which frame is the softer.
		spreads = 2
	)
	estimate, ok := estimateBlur(withCrispVotes(equations, p.current.terms(), bin, false))
	if !ok {
		return Focus{Blur: p.expected.blur}
	}
	focus := Focus{Blur: p.expected.blur, Measured: true}
	limit := max(significant*estimate.standardError, spreads*estimate.remaining(estimate.value), p.minBlurChange(bin))
	if math.Abs(estimate.value-p.expected.blur) > limit {
		focus.Blur = estimate.value
	}
	focus.Remaining = estimate.remaining(focus.Blur)
	return focus
}

// minBlurChange is the least difference from the expected blur that is believed.
// Colour that changes across an edge passes for a little blur, and so do aliasing and any shape of blur but a Gaussian.
func (p *pair) minBlurChange(bin float64) float64 {
	const squaredBins, squaredBinsIfKnown, share = 0.06, 0.15, 0.1
	if p.expected.known {
		return max(squaredBinsIfKnown*bin*bin, share*math.Abs(p.expected.blur))
	}
	return squaredBins * bin * bin
}

// stepFocus takes the blur that the latest equations show, for the next tiles to be matched under.
// It reports whether that is a change. A large difference shows only in part at first, so it takes several steps.
func (p *pair) stepFocus(bin float64) bool {
	const (
		significant = 2    // standard errors
		settled     = 0.03 // squared bins
	)
	estimate, ok := estimateBlur(withCrispVotes(p.latest, p.current.terms(), bin, false))
	if !ok {
		return false
	}
	blur := estimate.value
	if math.Abs(blur-p.expected.blur) < max(significant*estimate.standardError, p.minBlurChange(bin)) {
		blur = p.expected.blur
	}
	if math.Abs(blur-p.blur) < settled*bin*bin {
		return false
	}
	p.blur = blur
	return true
}

// settleFocus matches a level's tiles again until their blur stays, and reports whether it changed.
func (p *pair) settleFocus(ctx context.Context, l level) (changed bool, err error) {
	const maxPasses = 6
	for range maxPasses {
		if !p.stepFocus(float64(l.factor)) {
			break
		}
		changed = true
		l.factor = max(l.factor, p.finestBins().factor)
		if _, err := p.refine(ctx, l, laterReach); err != nil {
			return changed, err
		}
	}
	return changed, nil
}
