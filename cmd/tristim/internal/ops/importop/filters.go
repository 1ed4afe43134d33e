package importop

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

const minFilters = 3

// Label names the frame's file, and its page if that is a stack.
func (f Frame) Label() string {
	if f.Page > 0 {
		return fmt.Sprintf("%s (page %d)", f.Path, f.Page)
	}
	return f.Path
}

func (p *Plan) checkOptions() error {
	filters := p.options.Filters
	if len(filters) > raster.MaxChannels {
		return fmt.Errorf("--filters lists %d filters, past the limit of %d", len(filters), raster.MaxChannels)
	}
	for i, filter := range filters {
		if filterKey(filter) == "" || indexOfFilter(filters, filter) != i {
			return fmt.Errorf("--filters lists %q, which is empty or repeats another", filter)
		}
	}
	return nil
}

func indexOfFilter(filters []string, filter string) int {
	return slices.IndexFunc(filters, func(other string) bool { return filterKey(other) == filterKey(filter) })
}

// framesOf returns the frames of a kind, and those of them that have no filter.
func (p *Plan) framesOf(kind capture.FrameKind) (all, unfiltered []*Frame) {
	for i := range p.Frames {
		if f := &p.Frames[i]; f.Kind.Value == kind {
			all = append(all, f)
			if !f.Filter.known() {
				unfiltered = append(unfiltered, f)
			}
		}
	}
	return all, unfiltered
}

// settleFilters gives every light frame a filter, spells each filter one way, and sorts the frames.
func (p *Plan) settleFilters() error {
	if err := p.dealFilters(); err != nil {
		return err
	}
	if err := p.listFilters(); err != nil {
		return err
	}
	for i := range p.Frames {
		f := &p.Frames[i]
		switch at := indexOfFilter(p.Filters, f.Filter.Value); {
		case at >= 0:
			f.Filter.Value = p.Filters[at]
		case f.Kind.Value == capture.Dark:
			f.Filter = Fact[string]{}
		case f.Filter.known():
			return fmt.Errorf("%s has filter %q, which is not one of %s: settle it with --filters, --pattern or --exclude",
				f.Label(), f.Filter.Value, strings.Join(p.Filters, ", "))
		}
	}
	kinds := []capture.FrameKind{capture.Light, capture.Flat, capture.Dark}
	slices.SortStableFunc(p.Frames, func(a, b Frame) int {
		return cmp.Or(slices.Index(kinds, a.Kind.Value)-slices.Index(kinds, b.Kind.Value),
			slices.Index(p.Filters, a.Filter.Value)-slices.Index(p.Filters, b.Filter.Value))
	})
	if _, flats := p.framesOf(capture.Flat); len(flats) > 1 {
		p.Warn(warn.Caution("flat-shared",
			"%d flats name no filter, so their mean serves every filter; if each is for one, say so with --pattern", len(flats)))
	}
	return nil
}

// dealFilters gives the listed filters in turn to light frames of which none names its own, and then to as many flats.
func (p *Plan) dealFilters() error {
	listed := p.options.Filters
	lights, open := p.framesOf(capture.Light)
	switch {
	case len(open) == 0:
		return nil
	case len(open) < len(lights) || len(listed) == 0:
		return fmt.Errorf("neither the header nor the name of %s gives its filter: settle it with --filters or --pattern, or leave it out with --exclude", open[0].Label())
	case len(open) != len(listed):
		return fmt.Errorf("--filters lists %d filters for %d light frames that name none: list one for each frame, or use --pattern", len(listed), len(open))
	}
	if _, flats := p.framesOf(capture.Flat); len(flats) == len(listed) {
		open = append(open, flats...)
	}
	for i, f := range open {
		f.Filter = stated(listed[i%len(listed)], Order)
	}
	return nil
}

// listFilters takes the user's order, or else that of [usualFilters], then the others by name and number.
func (p *Plan) listFilters() error {
	lights, _ := p.framesOf(capture.Light)
	for _, f := range lights {
		if indexOfFilter(p.Filters, f.Filter.Value) < 0 {
			p.Filters = append(p.Filters, f.Filter.Value)
		}
		if len(p.Filters) > raster.MaxChannels {
			return fmt.Errorf("the light frames have more than %d filters, which is the limit: check their names, or use --pattern", raster.MaxChannels)
		}
	}
	rank := func(filter string) int {
		return slices.Index(append(slices.Clone(usualFilters), filterKey(filter)), filterKey(filter))
	}
	slices.SortFunc(p.Filters, func(a, b string) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(sortKey(a), sortKey(b))) })
	for _, filter := range p.options.Filters {
		if indexOfFilter(p.Filters, filter) < 0 {
			return fmt.Errorf("--filters lists %q, but the light frames have %q: correct the list, or overrule them with --pattern or --prefer name", filter, p.Filters)
		}
	}
	if len(p.options.Filters) > 0 {
		p.Filters = p.options.Filters
	}
	if len(p.Filters) < minFilters && p.split == nil {
		return fmt.Errorf("the light frames have the filters %q, but a shoot takes at least %d: add the other files, or use --pattern", p.Filters, minFilters)
	}
	return nil
}
