// Package probe reads the colour of a point or a region of an XYZ image.
package probe

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// Reading is the colour of the mean XYZ of a region, on the image's scale. Lab is against its white.
type Reading struct {
	Region raster.Region `json:"region"`
	// Pixels were averaged; Flagged ones, and any that are not finite, were left out.
	Pixels    int             `json:"pixels"`
	Flagged   int             `json:"flagged"`
	XYZ       colorimetry.XYZ `json:"xyz"`
	Luminance float64         `json:"luminance"`
	XY        colorimetry.XY  `json:"xy"`
	UV        colorimetry.UV  `json:"uv"`
	Lab       colorimetry.Lab `json:"lab"`
	// CCT and Duv are nil for a colour too far from white to have them.
	CCT     *float64 `json:"cct"`
	Duv     *float64 `json:"duv"`
	Spread  Spread   `json:"spread"`
	Minimum Extreme  `json:"minimum"`
	Maximum Extreme  `json:"maximum"`
}

// Extreme is the least or the greatest value of each coordinate among the pixels. They need not be of one pixel.
type Extreme struct {
	XYZ [3]float64 `json:"xyz"`
	Lab [3]float64 `json:"lab"`
}

// Spread is the standard deviation of the pixels, divided by N.
type Spread struct {
	XYZ [3]float64 `json:"xyz"`
	Lab [3]float64 `json:"lab"`
}

// ErrAllFlagged says that a region holds no measurement.
var ErrAllFlagged = errors.New("every pixel is clipped or out of frame")

// Read reads a region of an image of X, Y and Z.
func Read(ctx context.Context, src raster.Source, mask *raster.Mask, white colorimetry.XYZ, region raster.Region) (*Reading, error) {
	return ReadWithin(ctx, src, mask, white, region, nil)
}

// ReadWithin is [Read] for the pixels of the region that inside accepts, or for all if it is nil.
func ReadWithin(
	ctx context.Context, src raster.Source, mask *raster.Mask, white colorimetry.XYZ, region raster.Region, inside func(x, y int) bool,
) (*Reading, error) {
	shape := src.Shape()
	if err := region.Check(shape.Width, shape.Height); err != nil {
		return nil, err
	}
	r := &Reading{Region: region}
	var xyz, lab moments
	row, flags := make([]float32, shape.RowLen()), make([]raster.Flags, shape.Width)
	x0, y0, x1, y1 := region.Edges()
	for y := y0; y < y1; y++ {
		if err := errors.Join(ctx.Err(), src.ReadRows(y, y+1, row)); err != nil {
			return nil, err
		}
		mask.Row(y, flags)
		for x := x0; x < x1; x++ {
			if inside != nil && !inside(x, y) {
				continue
			}
			c := colorimetry.FromPixel(row[3*x:])
			if sum := c[0] + c[1] + c[2]; flags[x] != 0 || math.IsNaN(sum) || math.IsInf(sum, 0) {
				r.Flagged++
				continue
			}
			r.Pixels++
			xyz.add(c, r.Pixels)
			lab.add(c.Lab(white), r.Pixels)
		}
	}
	if r.Pixels == 0 {
		return nil, fmt.Errorf("region %v: %w", region, ErrAllFlagged)
	}
	r.XYZ, r.Spread = xyz.mean, Spread{XYZ: xyz.deviation(r.Pixels), Lab: lab.deviation(r.Pixels)}
	r.Minimum, r.Maximum = Extreme{XYZ: xyz.least, Lab: lab.least}, Extreme{XYZ: xyz.greatest, Lab: lab.greatest}
	r.Luminance, r.XY, r.UV, r.Lab = r.XYZ[1], r.XYZ.XY(), r.XYZ.UV(), r.XYZ.Lab(white)
	if kelvin, duv, ok := r.XYZ.CCT(); ok {
		r.CCT, r.Duv = &kelvin, &duv
	}
	return r, nil
}

// moments are a running mean and sum of squared deviations, by Welford's method, with the extremes.
type moments struct{ mean, squares, least, greatest [3]float64 }

func (m *moments) add(values [3]float64, count int) {
	if count == 1 {
		m.least, m.greatest = values, values
	}
	for i, v := range values {
		m.least[i], m.greatest[i] = min(m.least[i], v), max(m.greatest[i], v)
		step := v - m.mean[i]
		m.mean[i] += step / float64(count)
		m.squares[i] += step * (v - m.mean[i])
	}
}

func (m *moments) deviation(count int) (deviation [3]float64) {
	for i, squares := range m.squares {
		deviation[i] = math.Sqrt(squares / float64(count))
	}
	return deviation
}
