package importop

import (
	"context"
	"fmt"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster/imagefile"
)

// skipPreviews leaves out the pictures that were found in a folder, whose names say neither a kind nor a filter,
// and that are of a later form than some light frame.
func (p *Plan) skipPreviews(pictures []*picture, names *naming) []*picture {
	earliest := colour
	unnamed := map[*picture]bool{}
	for _, pic := range pictures {
		said, err := names.read(pic.path)
		unnamed[pic] = pic.found && err == nil && !said.kind.known() && !said.filter.known()
		kind, _ := p.kindOf(pic.info, said) // adding the frame reports a fault
		if kind.Value == capture.Light {
			earliest = min(earliest, pic.form)
		}
	}
	return slices.DeleteFunc(pictures, func(pic *picture) bool {
		skip := unnamed[pic] && pic.form > max(earliest, mosaic)
		if skip && pic.page == 0 {
			p.Skipped = append(p.Skipped, fmt.Sprintf("%s: %v", pic.path, pic.form))
		}
		return skip
	})
}

// settleChannels gives the shoot its filters: those of monochrome frames, or the channels of other pictures.
func (p *Plan) settleChannels(ctx context.Context) error {
	if err := p.settleForm(); err != nil {
		return err
	}
	if p.split == nil {
		return p.settleFilters()
	}
	return p.splitFrames(ctx)
}

// settleForm makes sure that all pictures hold their channels alike.
func (p *Plan) settleForm() error {
	if err := p.keepStrippedSensor(); err != nil {
		return err
	}
	at := slices.IndexFunc(p.Frames, func(f Frame) bool { return f.picture.form != monochrome })
	if at < 0 {
		if len(p.options.Bands) > 0 {
			return fmt.Errorf("--bands chooses among a picture's channels, but %s is monochrome", p.Frames[0].Path)
		}
		return nil
	}
	model := p.Frames[at].picture
	for _, f := range p.Frames {
		pic := f.picture
		if pic.form == monochrome && pic.greyAs == model.form && f.Kind.Value != capture.Light { // as a dark of zeros is
			pic.form, pic.bands = model.form, nameBands(make([]band, len(rgbBands)))
		}
		if pic.form == mosaic {
			if err := pic.checkBayer(); err != nil {
				return err
			}
		}
		if pic.describe() != model.describe() {
			return fmt.Errorf("%s is %s, but %s is %s: the frames of a shoot must be alike (--exclude leaves a file out, and --bayer names a pattern)",
				model.path, model.describe(), pic.path, pic.describe())
		}
		if !model.bands[0].named && pic.bands[0].named {
			model = pic
		}
		for i, b := range pic.bands {
			if b.named && filterKey(b.name) != filterKey(model.bands[i].name) {
				return fmt.Errorf("band %d of %s is %s, but that of %s is %s: the cubes of a shoot must have the same bands",
					i+1, pic.path, b.name, model.path, model.bands[i].name)
			}
		}
	}
	p.split = &split{model: model}
	return nil
}

// keepStrippedSensor takes frames as monochrome where their headers state a Bayer pattern that the pixels do not show,
// and they have filters enough of their own. So it is with a camera whose colour filters have been removed.
func (p *Plan) keepStrippedSensor() error {
	lights, _ := p.framesOf(capture.Light)
	filters := map[string]bool{}
	for _, f := range lights {
		if f.picture.form > mosaic || f.picture.form == mosaic && !slices.Contains(bayerPatterns, f.picture.info.Pattern) {
			return nil
		}
		filters[filterKey(f.Filter.Value)] = true
	}
	if p.options.Bayer != "" || min(len(lights), max(len(filters), len(p.options.Filters))) < minFilters {
		return nil
	}
	for _, f := range lights {
		shows, err := f.picture.showsPattern()
		if shows || err != nil {
			return err
		}
	}
	for _, f := range p.Frames {
		if f.picture.form == mosaic {
			f.picture.form, f.picture.bands = monochrome, nil
		}
	}
	return nil
}

func (pic *picture) showsPattern() (bool, error) {
	if pic.form != mosaic {
		return false, nil
	}
	file, err := imagefile.OpenPage(pic.path, pic.page)
	if err != nil {
		return false, err
	}
	defer file.Close()
	warnings, err := capture.CheckMosaic(pic.path, file)
	return warnings != nil, err
}
