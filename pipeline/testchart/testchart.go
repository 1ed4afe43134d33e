// Package testchart draws the synthetic charts of SHIPP and XYZ/sRGB-SCID as XYZ images.
//
// Sakamoto and Urabe's papers give each chart's contents and size, but no layout and no code values:
// those here are our own, so the images are not the standards' files.
//
// Colours are 8-bit ITU-R BT.709 code values, which the 8-bit BT.709 encodings therefore hold exactly.
package testchart

import (
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// RGB holds 8-bit BT.709 code values.
type RGB [3]uint8

// background is a grey that no flat patch has.
var background = RGB{115, 115, 115}

var bt709ToXYZ = colorimetry.SRGB().ToXYZ()

// White returns the charts' white: BT.709's D65, with Y = 100.
func White() colorimetry.XYZ { return colorimetry.SRGB().White.XYZ(100) }

// XYZ inverts BT.709's opto-electronic transfer function and applies its primaries. White has Y = 100.
func (c RGB) XYZ() colorimetry.XYZ {
	var linear colorimetry.XYZ
	for i, code := range c {
		if signal := float64(code) / 255; signal < 4.5*0.018 {
			linear[i] = signal / 4.5
		} else {
			linear[i] = math.Pow((signal+0.099)/1.099, 1/0.45)
		}
	}
	return bt709ToXYZ.Apply(linear).Scale(100)
}

// Patch is a rectangle that runs from Left to Right in 256 steps of equal width. In a flat patch they are the same.
type Patch struct {
	Name        string
	Region      raster.Region
	Left, Right RGB
}

// Chart is patches on a grey background. It is a [raster.Source] of XYZ.
type Chart struct {
	shape   raster.Shape
	patches []Patch
	rows    [][]float32 // one row of each patch
}

func newChart(width, height int, patches []Patch) *Chart {
	chart := &Chart{shape: raster.Shape{Width: width, Height: height, Channels: 3}, patches: patches}
	for _, patch := range patches {
		chart.rows = append(chart.rows, patch.row())
	}
	return chart
}

// Patches returns the chart's patches. The caller must not change them.
func (c *Chart) Patches() []Patch { return c.patches }

// Shape implements [raster.Source].
func (c *Chart) Shape() raster.Shape { return c.shape }

// ReadRows implements [raster.Source].
func (c *Chart) ReadRows(y0, y1 int, dst []float32) error {
	grey := pixel(background)
	for y := y0; y < y1; y++ {
		row := dst[(y-y0)*c.shape.RowLen():][:c.shape.RowLen()]
		for x := range c.shape.Width {
			copy(row[3*x:], grey[:])
		}
		for i, patch := range c.patches {
			if left := patch.Region[0]; patch.Region.Contains(left, y) {
				copy(row[3*left:], c.rows[i])
			}
		}
	}
	return nil
}

func (p Patch) row() []float32 {
	width := p.Region[2]
	row := make([]float32, 0, 3*width)
	for x := range width {
		xyz := pixel(blend(p.Left, p.Right, x*256/width, 255))
		row = append(row, xyz[:]...)
	}
	return row
}

// blend returns the nearest code values to step/last of the way from a to b, rounding halves up.
func blend(a, b RGB, step, last int) (c RGB) {
	for i := range c {
		c[i] = uint8((int(a[i])*(last-step) + int(b[i])*step + last/2) / last)
	}
	return c
}

func pixel(c RGB) [3]float32 {
	xyz := c.XYZ()
	return [3]float32{float32(xyz[0]), float32(xyz[1]), float32(xyz[2])}
}
