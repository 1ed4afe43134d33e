package importop

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// split is how every picture of a shoot becomes a frame for each of its channels.
type split struct {
	// model is a picture that has the bands' names, if any has.
	model *picture
	// chosen are indices of its bands, and names what they are called.
	chosen []int
	names  []string
	// renamed is set if the user gave the names.
	renamed bool
	levels  levels
}

// size is that of the frames that a picture gives.
func (pic *picture) size() (width, height int) {
	if pic.form == mosaic {
		return pic.width / 2, pic.height / 2
	}
	return pic.width, pic.height
}

// splitFrames settles the filters or lights that the pictures were taken with, and then gives each a filter for every channel.
func (p *Plan) splitFrames(ctx context.Context) (err error) {
	s := p.split
	if s.chosen, err = chooseBands(s.model.bands, p.options.Bands); err != nil {
		return err
	}
	for _, i := range s.chosen {
		s.names = append(s.names, s.model.bands[i].name)
	}
	if err := p.groupLights(); err != nil {
		return err
	}
	if err := p.settleFilters(); err != nil {
		return err
	}
	groups, pictures := p.Filters, p.Frames
	if count := len(groups) * len(s.chosen); count < minFilters || count > raster.MaxChannels {
		return fmt.Errorf("the bands of %s make %d filters, but a shoot takes from %d to %d: "+
			"choose with --bands, such as --bands 400-700nm/10 or --bands 1-%d/4", s.model.path, count, minFilters, raster.MaxChannels, len(s.model.bands))
	}
	p.Filters, p.Frames = nil, nil
	for _, kind := range []capture.FrameKind{capture.Light, capture.Flat, capture.Dark} {
		for _, group := range groups {
			p.addChannels(serving(pictures, kind, group), group, len(groups) > 1)
		}
	}
	p.warnOfSplitting(pictures)
	return p.surveyLevels(ctx, pictures)
}

// groupLights gives one filter to light pictures that name none and are evidently of one, and takes --filters as the names
// of the channels where it lists one for each.
func (p *Plan) groupLights() error {
	p.forgetChanceFilters()
	lights, open := p.framesOf(capture.Light)
	if len(lights) == 0 {
		return fmt.Errorf("there is no light frame, only darks or flats such as %s", p.Frames[0].Path)
	}
	oneFilter := !slices.ContainsFunc(lights, func(f *Frame) bool { return filterKey(f.Filter.Value) != filterKey(lights[0].Filter.Value) })
	listed := p.options.Filters
	oneForEach := len(listed) == len(open) && len(listed) != len(p.split.names)
	if oneFilter && len(open) > 1 && !p.options.Bracket && (oneForEach || !differInExposureOnly(open)) {
		if len(listed) == 0 {
			return fmt.Errorf("nothing says whether %s and %s had different filters or lights: name one for each with --filters or --pattern, "+
				"or give --bracket if they are exposures of one", open[0].Label(), open[1].Label())
		}
		return nil
	}
	if !oneFilter {
		return nil
	}
	if len(listed) > 1 {
		if len(listed) != len(p.split.names) {
			return fmt.Errorf("--filters lists %d filters for the %d channels of %s", len(listed), len(p.split.names), lights[0].Label())
		}
		p.split.names, p.options.Filters = listed, nil
		p.split.renamed = true
	}
	for _, f := range open {
		f.Filter = stated("the camera's own", Order)
		if len(listed) == 1 {
			f.Filter.Value = listed[0]
		}
	}
	return nil
}

// forgetChanceFilters lets --filters or --bracket speak for files such as a.dng and b.dng, of which only some seem to name a filter.
func (p *Plan) forgetChanceFilters() {
	lights, open := p.framesOf(capture.Light)
	if len(open) == 0 || len(p.options.Filters) == 0 && !p.options.Bracket {
		return
	}
	for _, f := range lights {
		if f.Filter.From == Name && indexOfFilter(p.options.Filters, f.Filter.Value) < 0 {
			f.Filter = Fact[string]{}
		}
	}
}

// differInExposureOnly reports whether the files' names are the same but for the exposures in them.
func differInExposureOnly(frames []*Frame) bool {
	rest := func(f *Frame) string {
		return filepath.Join(filepath.Dir(f.Path), new(naming).cutExposure(stem(f.Path), &clues{}))
	}
	return !slices.ContainsFunc(frames[1:], func(f *Frame) bool { return stem(f.Path) == stem(frames[0].Path) || rest(f) != rest(frames[0]) })
}

// serving returns the pictures of a kind that serve a filter, as package linear would choose them: its own, or else
// the flats that name none, or all the darks.
func serving(pictures []Frame, kind capture.FrameKind, filter string) []Frame {
	var own, others []Frame
	for _, f := range pictures {
		switch {
		case f.Kind.Value != kind:
		case f.Filter.Value == filter:
			own = append(own, f)
		case !f.Filter.known() || kind == capture.Dark:
			others = append(others, f)
		}
	}
	if own == nil {
		return others
	}
	return own
}

// addChannels adds a frame for each channel of the pictures that serve one filter or light.
func (p *Plan) addChannels(pictures []Frame, group string, prefixed bool) {
	s := p.split
	for channel, name := range s.names {
		if prefixed {
			name = group + "-" + name
		}
		for _, f := range pictures {
			f.Channel, f.channel, f.group = s.model.bands[s.chosen[channel]].name, channel, group
			f.Filter = stated(name, FromChannel)
			if s.renamed {
				f.Filter.From = Flag
			}
			info := f.picture.info
			if f.BlackLevel.From == Header && info.ColourBlack != [3]float64{} {
				f.BlackLevel.Value = info.ColourBlack[s.chosen[channel]]
			}
			if !slices.Contains(p.Filters, name) {
				p.Filters = append(p.Filters, name)
			}
			p.Frames = append(p.Frames, f)
		}
	}
}

// warnOfSplitting also keeps in the shoot what only the original files could tell later steps.
func (p *Plan) warnOfSplitting(pictures []Frame) {
	s := p.split
	if s.model.form == mosaic {
		width, height := s.model.size()
		p.Warn(warn.Note("mosaic-binned", "the %s mosaic of %dx%d pixels is binned to %dx%d, in which regions and corners are given",
			s.model.info.Pattern, s.model.width, s.model.height, width, height))
	}
	if len(p.options.Bands) == 0 && len(s.chosen) < len(s.model.bands) {
		p.Warn(warn.Note("bands-bad", "%d bands that %s marks as bad are left out", len(s.model.bands)-len(s.chosen), s.model.path))
	}
	const advice = "colours from such frames are wrong; use the camera's RAW file, or convert that to a linear TIFF"
	for _, f := range pictures {
		tag := f.picture.info.ToneCurve()
		if tag != "" && f.Kind.Value != capture.Dark {
			p.warnAndKeep(warn.Serious("gamma-tag", "the frames look gamma-encoded (%s %s): %s", filepath.Base(f.Path), tag, advice))
			return
		}
	}
	info := pictures[0].picture.info
	if s.model.form == colour && info.MaxValue == 255 && info.Gamma == 0 && info.ICCProfile == nil {
		p.warnAndKeep(warn.Caution("gamma-likely", "%s is an 8-bit colour picture, and nearly all of those are gamma-encoded: %s",
			filepath.Base(pictures[0].Path), advice))
	}
}

func (p *Plan) warnAndKeep(w warn.Warning) {
	p.Warn(w)
	warn.Record(&p.options.Manifest.Warnings, &p.options.Manifest.WarningDetails, w)
}
