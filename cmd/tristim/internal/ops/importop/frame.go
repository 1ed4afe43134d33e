package importop

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster/imagefile"
)

// add weighs a page's header against its file's name.
func (p *Plan) add(pic *picture, names *naming) error {
	info := pic.info
	said, err := names.read(pic.path)
	if err != nil {
		return err
	}
	f := Frame{Path: pic.path, picture: pic}
	if info.Pages > 1 {
		f.Page = pic.page + 1
	}
	if f.Kind, err = p.kindOf(info, said); err != nil {
		return err
	}
	if pic.form >= cube && f.Kind.Value == capture.Light { // a name such as scene_400nm_700nm need not mean a filter
		said.filterDoubt = nil
	}
	var filterErr, exposureErr error
	f.Filter, filterErr = p.filterOf(f.Kind.Value, info, said)
	f.Exposure, exposureErr = p.exposureOf(f, info, said)
	if f.Kind.Value == bias {
		f.Kind.Value, f.Exposure.From = capture.Dark, cmp.Or(f.Exposure.From, f.Kind.From)
	}
	manifest := p.options.Manifest
	if manifest.BlackLevel != nil {
		said.black = Fact[float64]{Value: *manifest.BlackLevel, From: Flag}
	}
	f.BlackLevel, err = weigh("black level", stated(info.BlackLevel, Header), said.black, p.options.Prefer, near)
	f.Saturation = cmp.Or(stated(manifest.Saturation, Flag), stated(info.Saturation, Header))
	f.Gain = stated(capture.Gain(info.Gain), Header)
	p.Frames = append(p.Frames, f)
	return errors.Join(filterErr, exposureErr, err)
}

// weigh chooses between a header and a name. What the user said outright comes before both.
func weigh[T comparable](what string, header, name Fact[T], prefer Source, agree func(a, b T) bool) (Fact[T], error) {
	switch {
	case !header.known() || name.From == Flag || name.known() && prefer == Name:
		return name, nil
	case !name.known() || prefer == Header || agree(header.Value, name.Value):
		return header, nil
	}
	return header, fmt.Errorf("its header gives the %s as %v, but its %s gives %v: settle it with --prefer header or --prefer name",
		what, header.Value, name.From, name.Value)
}

// near allows for the rounding in a name, and for a shutter's 1/60 s that is really 1/64.
func near[T ~float64](a, b T) bool { return math.Abs(float64(a-b)) <= 0.07*float64(max(a, b)) }

func (p *Plan) kindOf(info imagefile.Info, said clues) (Fact[capture.FrameKind], error) {
	header := stated(kindIn(info.ImageType), Header)
	if info.ImageType != "" && !header.known() && !said.kind.known() && p.options.Prefer != Name {
		return header, fmt.Errorf("its header calls it %q, which is not light, flat, dark or bias: settle it with --prefer name or --exclude", info.ImageType)
	}
	kind, err := weigh("kind", header, said.kind, p.options.Prefer, func(a, b capture.FrameKind) bool { return a == b || isDark(a) && isDark(b) })
	kind.Value = cmp.Or(kind.Value, capture.Light)
	return kind, err
}

func isDark(kind capture.FrameKind) bool { return kind == capture.Dark || kind == bias }

func (p *Plan) filterOf(kind capture.FrameKind, info imagefile.Info, said clues) (Fact[string], error) {
	header := stated(info.Filter, Header)
	switch {
	case isDark(kind): // its header tells only where the wheel happened to stand
		return said.filter, nil
	case !header.known(), p.options.Prefer == Name && len(p.options.Filters) > 0 && indexOfFilter(p.options.Filters, info.Filter) < 0:
		return said.filter, said.filterDoubt
	case info.Format == "TIFF" && p.options.Prefer != Header && (info.Pages == 1 && said.filter.known() && !said.weakFilter ||
		len(p.options.Filters) > 0 && indexOfFilter(p.options.Filters, info.Filter) < 0):
		return said.filter, said.filterDoubt // a channel's label yields to what the user calls it
	case said.weakFilter && p.options.Prefer != Name, info.Format == "TIFF" && info.Pages > 1 && p.options.Prefer != Name:
		return header, nil
	}
	return weigh("filter", header, said.filter, p.options.Prefer, func(a, b string) bool { return filterKey(a) == filterKey(b) })
}

func (p *Plan) exposureOf(f Frame, info imagefile.Info, said clues) (Fact[capture.Seconds], error) {
	if given := p.givenExposure(f); given.known() {
		return given, nil
	}
	header := stated(capture.Seconds(info.Exposure), Header)
	if !header.known() && p.defaultExposure() == 0 {
		return said.exposure, said.exposureDoubt
	}
	return weigh("exposure", header, said.exposure, p.options.Prefer, near)
}
