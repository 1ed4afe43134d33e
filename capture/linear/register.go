package linear

import (
	"context"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// register brings the channels onto the first and matches their focus. If they are to stay unmoved, it only measures them.
func (c *Channels) register(ctx context.Context, unmoved bool) error {
	sources, err := c.unalignedSources(ctx)
	if err != nil {
		return err
	}
	options := align.Options{Plain: c.Options.PlainGeometry, Unmoved: unmoved}
	if !unmoved {
		options.Known = c.knownModels()
	}
	results, err := align.Register(ctx, sources, options)
	if err != nil {
		return err
	}
	for i, result := range results {
		c.channels[i].transform = result.Transform
		c.Report.Filters[i].setGeometry(result)
		c.judgeGeometry(c.Filters[i], result, unmoved)
	}
	if !unmoved {
		c.lens = c.newLens(results)
	}
	c.matchFocus(results, unmoved)
	return nil
}

func (c *Channels) unalignedSources(ctx context.Context) ([]raster.Source, error) {
	// Tiles cover a small frame several times over, so it is cheaper to compute it once.
	const smallPixels = 1 << 22
	sources := make([]raster.Source, len(c.channels))
	for i, ch := range c.channels {
		sources[i] = &unaligned{channel: ch, frames: c.frames}
		if len(sources)*c.Width*c.Height > smallPixels {
			continue
		}
		var err error
		if sources[i], err = raster.Load(ctx, sources[i]); err != nil {
			return nil, err
		}
	}
	return sources, nil
}

// knownModels returns what the options know of each filter, or nil if that is nothing or for another size of frame.
func (c *Channels) knownModels() []*align.Model {
	lens := c.Options.Lens
	if lens == nil {
		return nil
	}
	if lens.Width == c.Width && lens.Height == c.Height {
		return lens.models(c.Filters)
	}
	if !lens.IsPlain() {
		c.Report.add(warn.Caution("lens-other-size",
			"the calibration knows the lens for frames of %dx%d, not %dx%d, so its distortion and focus are taken from this shoot alone",
			lens.Width, lens.Height, c.Width, c.Height))
	}
	return nil
}

func (f *FilterReport) setGeometry(result align.Result) {
	f.Shift = result.Transform.Shift()
	f.Scale = result.Transform.Scale()
	f.Rotation = result.Transform.Rotation()
	f.Distortion = result.Transform.Distortion()
	if result.Residual.Measured {
		f.Residual = &result.Residual.Median
		f.WorstResidual = &result.Residual.Worst
	}
}

func (c *Channels) judgeGeometry(filter string, result align.Result, unmoved bool) {
	switch {
	case !result.Confident && !result.Transform.IsIdentity():
		c.Report.add(warn.Caution("alignment-from-calibration",
			"filter %s is aligned as it was at calibration, since the shoot does not tell (%s); the wheel may have stopped elsewhere",
			filter, result.Reason))
	case !result.Confident:
		c.Report.add(warn.Caution("alignment-uncertain",
			"the alignment of filter %s is not certain (%s); if nothing moves between filters, say align: false in %s",
			filter, result.Reason, capture.ManifestName))
	case unmoved:
		c.Report.addAll(result.Residual.Warnings("filter "+filter, "remove align: false from "+capture.ManifestName))
	default:
		c.Report.addAll(result.Residual.Warnings("filter "+filter, ""))
	}
}

func (r *Report) addAll(warnings warn.List) {
	for _, w := range warnings {
		r.add(w)
	}
}
