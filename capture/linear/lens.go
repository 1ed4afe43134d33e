package linear

import (
	"slices"
	"strings"

	"github.com/tristim/tristim/capture/align"
)

// Lens is what a shoot showed of how its filters differ in geometry and focus.
type Lens struct {
	Width  int `json:"width"`
	Height int `json:"height"`
	// Filters leave out any that could not be aligned.
	Filters []LensFilter `json:"filters"`
}

// LensFilter is one filter against the first of its shoot.
type LensFilter struct {
	Name string `json:"name"`
	align.Model
}

// Lens returns what the shoot showed of the lens, or nil if its filters were not aligned.
func (c *Channels) Lens() *Lens { return c.lens }

// IsPlain reports whether the filters differ by no more than a shift, a scale and a rotation. A nil lens is plain.
func (l *Lens) IsPlain() bool {
	return l == nil || !slices.ContainsFunc(l.Filters, func(f LensFilter) bool { return !f.IsPlain() })
}

// models returns those of the named filters, with nil for one that is not known.
func (l *Lens) models(filters []string) []*align.Model {
	models := make([]*align.Model, len(filters))
	for i, name := range filters {
		if k := slices.IndexFunc(l.Filters, func(f LensFilter) bool { return strings.EqualFold(f.Name, name) }); k >= 0 {
			models[i] = &l.Filters[k].Model
		}
	}
	return models
}

func (c *Channels) newLens(results []align.Result) *Lens {
	lens := &Lens{Width: c.Width, Height: c.Height}
	for i, result := range results {
		if result.Confident {
			lens.Filters = append(lens.Filters, LensFilter{Name: c.Filters[i], Model: result.Model()})
		}
	}
	if len(lens.Filters) < 2 {
		return nil
	}
	return lens
}
