package regionop

import (
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// Sample is one pixel of a line.
type Sample struct {
	X        int             `json:"x"`
	Y        int             `json:"y"`
	Distance float64         `json:"distance" doc:"in pixels from the line's start"`
	XYZ      colorimetry.XYZ `json:"xyz"`
	Lab      colorimetry.Lab `json:"lab"`
}

// profile reads a line's pixels in order, but for those that hold no measurement.
func profile(img *xyzimage.Image, line Region) ([]Sample, error) {
	pixels := linePixels(line.Points[0], line.Points[1])
	span := pixels[len(pixels)-1].Sub(pixels[0])
	step := math.Hypot(float64(span.X), float64(span.Y)) / float64(max(len(pixels)-1, 1))

	var samples []Sample
	row, flags := make([]float32, img.Shape().RowLen()), make([]raster.Flags, img.Shape().Width)
	for i, p := range pixels {
		if i == 0 || p.Y != pixels[i-1].Y {
			if err := img.ReadRows(p.Y, p.Y+1, row); err != nil {
				return nil, err
			}
			img.Mask.Row(p.Y, flags)
		}
		c := colorimetry.FromPixel(row[3*p.X:])
		if sum := c[0] + c[1] + c[2]; flags[p.X] != 0 || math.IsNaN(sum) || math.IsInf(sum, 0) {
			continue
		}
		samples = append(samples, Sample{X: p.X, Y: p.Y, Distance: float64(i) * step, XYZ: c, Lab: c.Lab(img.Metadata.White)})
	}
	return samples, nil
}
