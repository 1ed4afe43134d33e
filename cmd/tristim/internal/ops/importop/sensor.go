package importop

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster/imagefile"
)

// Gain is a gain that the user gives.
type Gain struct {
	// Of is a filter, for its light frames, or a wildcard for files. If empty, the gain is for every frame.
	Of   string
	Gain capture.Gain
}

// ParseGain reads GAIN or NAME=GAIN.
func ParseGain(text string) ([]Gain, error) {
	at := strings.LastIndex(text, "=")
	gain := Gain{Of: strings.TrimSpace(text[:max(at, 0)]), Gain: capture.Gain(strings.TrimSpace(text[at+1:]))}
	return []Gain{gain}, gain.Gain.Check()
}

// checkGains applies the user's gains, and refuses light frames whose gains cannot be compared.
func (p *Plan) checkGains() error {
	for _, given := range p.options.Gains {
		isFor := func(f Frame) bool { return given.Of == "" || Exposure{Of: given.Of}.isFor(f) }
		if !slices.ContainsFunc(p.Frames, isFor) {
			return fmt.Errorf("--gain names %q, which is neither a filter nor a frame's file", given.Of)
		}
		for i, f := range p.Frames {
			if isFor(f) {
				p.Frames[i].Gain = stated(given.Gain, Flag)
			}
		}
	}
	first := p.Frames[0]
	for _, f := range p.Frames {
		_, err := f.Gain.Value.Over(first.Gain.Value)
		if err != nil && f.Kind.Value == capture.Light {
			return fmt.Errorf("%s and %s: %w: give each filter's with --gain, such as --gain '%s=6 dB'", f.Label(), first.Label(), err, f.Filter.Value)
		}
	}
	return nil
}

// listsGains reports whether the manifest needs the gains. One gain that every header states can stay there,
// but the header of a split frame holds only an ISO speed.
func (p *Plan) listsGains() bool {
	return slices.ContainsFunc(p.Frames, func(f Frame) bool {
		lost := p.split != nil && isoField(f.Gain.Value) == nil
		return f.Gain.From == Flag || f.Gain.known() && (lost || f.Gain.Value != p.Frames[0].Gain.Value)
	})
}

// checkMosaic looks at the first light frame of each filter, until one is a colour sensor's mosaic.
func (p *Plan) checkMosaic() error {
	if p.split != nil {
		return nil
	}
	for _, filter := range p.Filters {
		i := slices.IndexFunc(p.Frames, func(f Frame) bool { return f.Filter.Value == filter })
		file, err := imagefile.OpenFramePage(p.Frames[i].Path, max(p.Frames[i].Page-1, 0))
		if err != nil {
			return err
		}
		warnings, err := capture.CheckMosaic(p.Frames[i].Label(), file)
		_ = file.Close() // it was only read
		if err != nil || warnings != nil {
			p.Warn(warnings...)
			return err
		}
	}
	return nil
}
