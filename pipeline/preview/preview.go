// Package preview renders XYZ images for looking at, not for measuring.
package preview

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"math"
	"sync"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// Shrink reduces an image by the least whole factor that brings its longer side to at most side pixels.
func Shrink(ctx context.Context, src raster.Source, side int) (small *raster.Image, factor int, err error) {
	shape := src.Shape()
	factor = min((max(shape.Width, shape.Height)+side-1)/side, shape.Width, shape.Height)
	small, err = raster.Shrink(ctx, src, factor)
	return small, factor, err
}

// SRGB renders XYZ as 8-bit sRGB in which white, adapted by Bradford and raised by the given stops, is full scale.
// Whatever sRGB cannot hold is clipped.
func SRGB(xyz *raster.Image, white colorimetry.XYZ, stops float64) *image.RGBA {
	toRGB := colorimetry.SRGB().FromXYZ(white.Scale(math.Exp2(-stops)), colorimetry.Bradford)
	out := image.NewRGBA(image.Rect(0, 0, xyz.Width, xyz.Height))
	codes := encoding()
	for i := range xyz.Width * xyz.Height {
		rgb := toRGB.Apply(colorimetry.FromPixel(xyz.Pix[3*i:]))
		q := out.Pix[4*i:][:4]
		q[0], q[1], q[2], q[3] = codes.of(rgb[0]), codes.of(rgb[1]), codes.of(rgb[2]), math.MaxUint8
	}
	return out
}

// Swatch returns the sRGB colour that stands for a CIELAB colour.
func Swatch(lab colorimetry.Lab) color.RGBA {
	white := colorimetry.D50()
	rgb := colorimetry.SRGB().FromXYZ(white, colorimetry.Bradford).Apply(lab.XYZ(white))
	codes := encoding()
	return color.RGBA{R: codes.of(rgb[0]), G: codes.of(rgb[1]), B: codes.of(rgb[2]), A: math.MaxUint8}
}

// Hex writes a colour as #rrggbb.
func Hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// Grey renders the mean of an image's channels, with black and white at the given values.
func Grey(img *raster.Image, black, white float64) *image.RGBA {
	out := image.NewRGBA(image.Rect(0, 0, img.Width, img.Height))
	codes := encoding()
	for i := range img.Width * img.Height {
		var sum float32
		for _, v := range img.Pix[i*img.Channels:][:img.Channels] {
			sum += v
		}
		code := codes.of((float64(sum)/float64(img.Channels) - black) / (white - black))
		copy(out.Pix[4*i:], []uint8{code, code, code, math.MaxUint8})
	}
	return out
}

// codeTable holds the sRGB code of evenly spaced linear values from 0 to 1.
type codeTable [1 << 13]uint8

var encoding = sync.OnceValue(func() *codeTable {
	var table codeTable
	for i := range table {
		table[i] = uint8(math.Round(math.MaxUint8 * colorimetry.EncodeSRGB(float64(i)/float64(len(table)-1))))
	}
	return &table
})

func (t *codeTable) of(linear float64) uint8 {
	switch {
	case linear >= 1:
		return math.MaxUint8
	case linear > 0:
		return t[int(linear*float64(len(t)-1)+0.5)]
	}
	return 0
}
