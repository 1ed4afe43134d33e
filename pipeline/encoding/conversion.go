package encoding

import (
	"math"
	"sync/atomic"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// conversion changes pixels of three samples in place, and returns how many of them it clipped.
type conversion func(pixels []float32) (clipped int)

func unchanged([]float32) int { return 0 }

func chain(first, second conversion) conversion {
	return func(pixels []float32) int { return first(pixels) + second(pixels) }
}

func eachPixel(f func(colorimetry.XYZ) colorimetry.XYZ) conversion {
	return func(pixels []float32) int {
		for ; len(pixels) >= 3; pixels = pixels[3:] {
			c := f(colorimetry.FromPixel(pixels))
			pixels[0], pixels[1], pixels[2] = float32(c[0]), float32(c[1]), float32(c[2])
		}
		return 0
	}
}

func multiply(m colorimetry.Matrix) conversion {
	return func(pixels []float32) int {
		for ; len(pixels) >= 3; pixels = pixels[3:] {
			a, b, c := float64(pixels[0]), float64(pixels[1]), float64(pixels[2])
			pixels[0] = float32(m[0][0]*a + m[0][1]*b + m[0][2]*c)
			pixels[1] = float32(m[1][0]*a + m[1][1]*b + m[1][2]*c)
			pixels[2] = float32(m[2][0]*a + m[2][1]*b + m[2][2]*c)
		}
		return 0
	}
}

// scale multiplies each sample alone, so that one that is not a number leaves the others as they are.
func scale(k float64) conversion {
	return func(pixels []float32) int {
		for i, v := range pixels {
			pixels[i] = float32(k * float64(v))
		}
		return 0
	}
}

// round returns the nearest code from lowest to highest, and 1 if that clips v. NaN is clipped to 0.
func round(v, lowest, highest float32) (code float32, lost int) {
	switch {
	case v >= lowest-0.5 && v < highest+0.5:
		return float32(int32(float64(v)-float64(lowest)+0.5)) + lowest, 0
	case v > highest:
		return highest, 1
	case v < lowest:
		return lowest, 1
	}
	return 0, 1
}

func quantise16(offset float32) conversion {
	return func(pixels []float32) (clipped int) {
		for ; len(pixels) >= 3; pixels = pixels[3:] {
			a, lostA := round(pixels[0]+offset, 0, math.MaxUint16)
			b, lostB := round(pixels[1]+offset, 0, math.MaxUint16)
			c, lostC := round(pixels[2]+offset, 0, math.MaxUint16)
			pixels[0], pixels[1], pixels[2] = a, b, c
			clipped += lostA | lostB | lostC
		}
		return clipped
	}
}

const tableSteps = 1 << 13

// table holds a function from 0 to 1.
type table [tableSteps + 1]float32

func tabulate(f func(float64) float64) *table {
	t := new(table)
	for i := range t {
		t[i] = float32(f(float64(i) / tableSteps))
	}
	return t
}

// at interpolates linearly, for 0 <= v < 1.
func (t *table) at(v float32) float32 {
	v *= tableSteps
	i := int32(v) & (tableSteps - 1)
	return t[i] + (v-float32(i))*(t[i+1]-t[i])
}

// converted is a source with a conversion applied. It counts the clipped pixels of all that is read from it.
type converted struct {
	raster.Source
	convert conversion
	clipped atomic.Int64
}

func (c *converted) ReadRows(y0, y1 int, dst []float32) error {
	if err := c.Source.ReadRows(y0, y1, dst); err != nil {
		return err
	}
	c.apply(dst, c.Shape().RowLen(), y1-y0)
	return nil
}

// ReadRegion implements [raster.RegionReader].
func (c *converted) ReadRegion(region raster.Region, dst []float32) error {
	if err := raster.ReadRegion(c.Source, region, dst); err != nil {
		return err
	}
	c.apply(dst, 3*region[2], region[3])
	return nil
}

// apply goes row by row, so that the steps of a chain find their samples in the cache.
func (c *converted) apply(pixels []float32, rowLen, rows int) {
	for y := range rows {
		c.clipped.Add(int64(c.convert(pixels[y*rowLen:][:rowLen])))
	}
}
