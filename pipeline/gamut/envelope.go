package gamut

import (
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/hull"
)

// envelope is a hull, with its section at each level.
type envelope struct {
	*hull.Hull
	sections []hull.Polygon
}

func newEnvelope(h *hull.Hull, levels int) envelope {
	e := envelope{Hull: h}
	for level := range levels {
		e.sections = append(e.sections, h.Section(Lightness(level)))
	}
	return e
}

func (e envelope) colours() []colorimetry.Lab {
	colours := make([]colorimetry.Lab, len(e.Vertices))
	for i, vertex := range e.Vertices {
		colours[i] = vertex
	}
	return colours
}

// compare is [Boundary.Compare] for the hull: its sections against the reference's polygons, level by level.
func (e envelope) compare(reference Boundary) (coverage, excess float64) {
	var inside, all float64
	for level, section := range e.sections {
		all += section.Area()
		if level < len(reference) {
			polygon := make(hull.Polygon, Hues)
			for hue := range polygon {
				lab := reference.Lab(level, hue)
				polygon[hue] = hull.Flat{lab[1], lab[2]}
			}
			inside += polygon.Within(section).Area()
		}
	}
	percent := 100 * LightnessStep / reference.Volume()
	return min(percent*inside, 100), percent * max(all-inside, 0)
}
