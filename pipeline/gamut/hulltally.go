package gamut

import (
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/hull"
)

// hullTally grows the convex hull of a tally's colours, and tells it which need not be offered.
type hullTally struct {
	hull.Builder
	hints [tallyBins]hull.Hint
	// inside is, for each bin, the squared chroma up to which all its colours are in the hull; it is negative if none are.
	inside [tallyBins]float32
	// changes are those that the hull had seen when inside was found.
	offers, refreshAt, changes int
	highestBin                 int
}

func newHullTally() *hullTally {
	h := &hullTally{}
	for bin := range h.inside {
		h.inside[bin] = -1
	}
	return h
}

func (h *hullTally) offer(bin int, lab colorimetry.Lab) {
	// Finding what is inside costs about as much as firstRefresh offers. It is done ever more rarely, as it gains ever less.
	const firstRefresh, longestWait = 1 << 13, 1 << 19
	h.AddNear(lab, &h.hints[bin])
	h.highestBin = max(h.highestBin, bin)
	h.offers++
	if h.offers >= h.refreshAt+firstRefresh && h.Changes() != h.changes {
		h.refresh()
		h.changes = h.Changes()
		h.refreshAt = h.offers + min(h.offers, longestWait)
	}
}

// refresh uses convexity: if a bin's piece of the grey axis and its four outer corners are inside, so is all between them.
func (h *hullTally) refresh() {
	const halfCell, rounding = HueStep * math.Pi / 360, 0.01
	// Layer i is where the bins of L* i and i+1 meet. The lowest and highest bins have no end, so they are never inside.
	layers := h.Layers(0.5, min(h.highestBin/Hues+1, tallyBins/Hues-1))
	var sides [Hues]hull.Flat
	for hue := range sides {
		sides[hue][1], sides[hue][0] = math.Sincos(float64(2*hue-1) * halfCell)
	}
	toChord := math.Cos(halfCell)
	var below [Hues]float64
	for i, layer := range layers {
		var reach [Hues]float64
		for hue := range reach {
			reach[hue] = layer.Reach(sides[hue])
		}
		for hue := range reach {
			next := (hue + 1) % Hues
			chroma := min(reach[hue], reach[next], below[hue], below[next])*toChord - rounding
			if chroma > 0 {
				h.inside[i*Hues+hue] = float32(chroma * chroma)
			}
		}
		below = reach
	}
}
