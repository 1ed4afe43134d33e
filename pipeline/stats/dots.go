package stats

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/raster"
)

// DotScale turns a stored value v into the dot percentage 100 (v - Zero) / (Full - Zero).
type DotScale struct {
	Zero float64 `json:"zero"`
	Full float64 `json:"full"`
	// Clip holds the percentages to 0-100, as an output device does.
	Clip bool `json:"clip"`
}

// ParseDotScale returns the scale of ISO 12640's primary set, "28-228", or that of its alternate set, "0-255".
func ParseDotScale(name string) (*DotScale, error) {
	switch name {
	case "28-228":
		return &DotScale{Zero: 28, Full: 228}, nil
	case "0-255":
		return &DotScale{Zero: 0, Full: 255}, nil
	}
	return nil, fmt.Errorf("unknown dot scale %q: use 28-228 or 0-255", name)
}

// rescale turns the moments and histograms of stored values into those of percentages.
func (d DotScale) rescale(r *Result) {
	percent := func(v float64) float64 { return 100 * (v - d.Zero) / (d.Full - d.Zero) }
	gain := 100 / (d.Full - d.Zero)
	for i := range r.Mean {
		r.Mean[i] = percent(r.Mean[i])
		r.Min[i] = percent(r.Min[i])
		r.Max[i] = percent(r.Max[i])
		floats.Scale(gain*gain, r.Covariance[i])
		h := &r.Histograms[i]
		h.Start, h.Width = percent(h.Start), gain*h.Width
	}
}

// clippedDots holds a source's samples to the range of a scale.
type clippedDots struct {
	raster.Source
	scale DotScale
}

func (c clippedDots) ReadRows(y0, y1 int, dst []float32) error {
	err := c.Source.ReadRows(y0, y1, dst)
	for i, v := range dst {
		dst[i] = min(max(v, float32(c.scale.Zero)), float32(c.scale.Full))
	}
	return err
}
