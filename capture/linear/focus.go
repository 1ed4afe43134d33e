package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/warn"
)

// Differences in focus, as the sigma of a Gaussian in pixels.
const (
	// From visibleDefocus, an edge that is not matched has a clearly false colour.
	visibleDefocus = 0.5
	// From costlyDefocus, matching loses as much detail as binning 4 x 4 would.
	costlyDefocus = 1.2
)

// matchFocus blurs each channel to be as soft as the softest, since sharpening would amplify noise and ring.
// It says what that cost or, if the channels are to stay as they are, what it would have mended.
func (c *Channels) matchFocus(results []align.Result, unmoved bool) {
	byBlur := func(a, b align.Result) int { return cmp.Compare(a.Focus.Blur, b.Focus.Blur) }
	softest := slices.MaxFunc(results, byBlur).Focus.Blur
	sharpest := slices.MinFunc(results, byBlur).Focus.Blur
	nameOf := func(blur float64) string {
		return c.Filters[slices.IndexFunc(results, func(r align.Result) bool { return r.Focus.Blur == blur })]
	}
	difference := math.Sqrt(softest - sharpest)
	keep := c.Options.KeepFocus || unmoved

	var remaining float64
	measured := true
	for i, result := range results {
		remaining = max(remaining, result.Focus.Remaining)
		measured = measured && result.Focus.Measured
		if !keep {
			c.channels[i].blur = softest - result.Focus.Blur
			c.Report.Filters[i].AddedBlur = math.Sqrt(c.channels[i].blur)
		}
		if !keep && result.Confident && !result.Focus.Measured && c.Options.Lens == nil {
			c.Report.add(warn.Note("focus-unmeasured", "the focus of filter %s is not matched: it shares too few edges with the first", c.Filters[i]))
		}
	}
	if keep {
		remaining += softest - sharpest
	}
	if measured {
		c.Report.FocusDifference = new(math.Sqrt(remaining))
	}

	const differs = "filter %s is softer than filter %s by a Gaussian of %.2f px"
	switch {
	case keep && difference > visibleDefocus:
		cause := "--keep-focus"
		if unmoved {
			cause = "align: false in " + capture.ManifestName
		}
		c.Report.add(warn.Caution("focus-differs", differs+", which %s leaves as it is, so sharp edges have false colours",
			nameOf(softest), nameOf(sharpest), difference, cause))
	case !keep && difference > costlyDefocus:
		c.Report.add(warn.Note("focus-costly", differs+", and matching them costs that much detail: "+
			"where detail matters, refocus for each filter, or stop the lens down", nameOf(softest), nameOf(sharpest), difference))
	}
}
