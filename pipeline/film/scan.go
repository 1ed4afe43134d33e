package film

import (
	"context"
	"fmt"
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// Quantity is what a scan's values are proportional to.
type Quantity string

// The quantities that a scan can hold.
const (
	Density       Quantity = "density"
	Transmittance Quantity = "transmittance"
)

// Coding says what a scan's values mean.
type Coding struct {
	Quantity Quantity
	// Scale is the stored value for a density, or a transmittance, of 1.
	Scale float64
	// Saturation is the value at which the scan clips, or 0 if it does not.
	Saturation float64
}

// Check refuses an unknown quantity, or a scale that is not a positive number.
func (c Coding) Check() error {
	if c.Quantity != Density && c.Quantity != Transmittance {
		return fmt.Errorf("a scan's values are %s or %s, not %q", Density, Transmittance, c.Quantity)
	}
	if !(c.Scale > 0) || math.IsInf(c.Scale, 0) {
		return fmt.Errorf("the scale is %g: give the stored value for a %s of 1", c.Scale, c.Quantity)
	}
	return nil
}

func (c Coding) density(value float64) float64 {
	if c.Quantity == Density {
		return value / c.Scale
	}
	return -math.Log(max(value, 0)/c.Scale) * math.Log10E
}

// Convert returns the XYZ of a scan of red, green and blue, computed as it is read, with Y = 100 for the D65 white.
//
// Reading fills the image's mask. A density beyond the film curve is held at the curve's end, and its pixel is
// flagged [raster.Clipped], as is a saturated one. A pixel that holds NaN becomes 0, flagged [raster.Outside].
func (f *Film) Convert(ctx context.Context, scan raster.Source, coding Coding) (*xyzimage.Image, error) {
	if err := coding.Check(); err != nil {
		return nil, err
	}
	shape := scan.Shape()
	if shape.Channels != 3 {
		return nil, fmt.Errorf("a scan needs 3 channels, and this has %d: save it as red, green and blue alone", shape.Channels)
	}
	colours, err := f.tabulate(ctx)
	if err != nil {
		return nil, err
	}
	source := &converter{scan: scan, coding: coding, curves: f.curves, colours: colours, mask: raster.NewMask(shape.Height)}
	return &xyzimage.Image{Source: source, Mask: source.mask, Metadata: xyzimage.Metadata{White: colorimetry.D65()}}, nil
}

type converter struct {
	scan    raster.Source
	coding  Coding
	curves  [3]curve
	colours *table
	mask    *raster.Mask
}

func (c *converter) Shape() raster.Shape { return c.scan.Shape() }

func (c *converter) ReadRows(y0, y1 int, dst []float32) error {
	if err := c.scan.ReadRows(y0, y1, dst); err != nil {
		return err
	}
	flags := make([]raster.Flags, c.Shape().Width)
	for y := y0; y < y1; y++ {
		for x := range flags {
			flags[x] = c.convert(dst[:3])
			dst = dst[3:]
		}
		c.mask.SetRow(y, flags)
	}
	return nil
}

// convert replaces a pixel's scanned values with its XYZ.
func (c *converter) convert(pixel []float32) (flags raster.Flags) {
	var integral [3]float64
	for i := range integral {
		value := float64(pixel[i])
		if math.IsNaN(value) {
			clear(pixel)
			return raster.Outside
		}
		var inside bool
		integral[i], inside = c.curves[i].invert(c.coding.density(value))
		if !inside || c.coding.Saturation > 0 && value >= c.coding.Saturation {
			flags = raster.Clipped
		}
	}
	c.colours.lookUp(integral[0], integral[1], integral[2], pixel)
	return flags
}
