package preview

import (
	"context"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/png"
)

// Tap is a source that keeps a reduced copy of what is read through it, so that a preview needs no pass of its own.
type Tap struct {
	raster.Source
	// Small is whole once every row has been read. Each of its pixels is the mean of the middle row of a block.
	Small  *raster.Image
	factor int
}

// NewTap taps a source of three channels, for a copy whose longer side is at most side pixels.
func NewTap(src raster.Source, side int) *Tap {
	shape := src.Shape()
	factor := Factor(shape.Width, shape.Height, side)
	return &Tap{Source: src, Small: raster.New(shape.Width/factor, shape.Height/factor, 3), factor: factor}
}

// ReadRows implements [raster.Source]. No row may be read by two goroutines at once.
func (t *Tap) ReadRows(y0, y1 int, dst []float32) error {
	if err := t.Source.ReadRows(y0, y1, dst); err != nil {
		return err
	}
	share := 1 / float32(t.factor)
	for y := y0; y < min(y1, t.Small.Height*t.factor); y++ {
		if y%t.factor != t.factor/2 {
			continue
		}
		row, small := dst[(y-y0)*t.Shape().RowLen():], t.Small.Row(y/t.factor)
		for ; len(small) >= 3; small = small[3:] {
			var a, b, c float32
			block := row[:3*t.factor]
			for i := 2; i < len(block); i += 3 {
				a += block[i-2]
				b += block[i-1]
				c += block[i]
			}
			row = row[len(block):]
			small[0], small[1], small[2] = share*a, share*b, share*c
		}
	}
	return nil
}

// Save writes the [SRGB] rendering of Small as [Save] does, but across all cores.
func (t *Tap) Save(ctx context.Context, path string, white colorimetry.XYZ) error {
	return png.WriteFile(ctx, path, rendered{Image: t.Small, white: white}, png.Options{Bits: 8, SRGB: true})
}

// rendered is the sRGB codes of an XYZ image.
type rendered struct {
	*raster.Image
	white colorimetry.XYZ
}

func (r rendered) ReadRows(y0, y1 int, dst []float32) error {
	rowLen := r.Shape().RowLen()
	band := *r.Image
	band.Height, band.Pix = y1-y0, r.Pix[y0*rowLen:y1*rowLen]
	return codeSource{SRGB(&band, r.white, 0)}.ReadRows(0, band.Height, dst)
}
