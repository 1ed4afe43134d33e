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
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/png"
)

// Factor returns the least whole factor that brings an image's longer side to at most side pixels.
func Factor(width, height, side int) int { return min((max(width, height)+side-1)/side, width, height) }

// Shrink reduces an image by its [Factor].
func Shrink(ctx context.Context, src raster.Source, side int) (small *raster.Image, factor int, err error) {
	shape := src.Shape()
	factor = Factor(shape.Width, shape.Height, side)
	small, err = raster.Shrink(ctx, src, factor)
	return small, factor, err
}

// SRGB renders XYZ as 8-bit sRGB in which white, adapted by Bradford and raised by the given stops, is full scale.
// Whatever sRGB cannot hold is clipped.
func SRGB(xyz *raster.Image, white colorimetry.XYZ, stops float64) *image.RGBA {
	toRGB := colorimetry.SRGB().FromXYZ(white.Scale(math.Exp2(-stops)), colorimetry.Bradford).Float32()
	out := image.NewRGBA(image.Rect(0, 0, xyz.Width, xyz.Height))
	codes, rgb := encoding(), kernel.NewRows3(xyz.Width)
	for y := range xyz.Height {
		kernel.Transform3(rgb, xyz.Row(y), &toRGB)
		for x := range xyz.Width {
			q := out.Pix[y*out.Stride+4*x:][:4]
			q[0], q[1], q[2], q[3] = codes.of(float64(rgb[0][x])), codes.of(float64(rgb[1][x])), codes.of(float64(rgb[2][x])), math.MaxUint8
		}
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

// Save writes a rendering atomically, as a PNG that is tagged as sRGB.
func Save(ctx context.Context, path string, rendering *image.RGBA) error {
	return png.WriteFile(ctx, path, codeSource{rendering}, png.Options{Bits: 8, SRGB: true})
}

// codeSource is a rendering's red, green and blue.
type codeSource struct{ *image.RGBA }

func (s codeSource) Shape() raster.Shape {
	return raster.Shape{Width: s.Rect.Dx(), Height: s.Rect.Dy(), Channels: 3}
}

func (s codeSource) ReadRows(y0, y1 int, dst []float32) error {
	for pix := s.Pix[y0*s.Stride : y1*s.Stride]; len(pix) >= 4; pix, dst = pix[4:], dst[3:] {
		dst[0], dst[1], dst[2] = float32(pix[0]), float32(pix[1]), float32(pix[2])
	}
	return nil
}
