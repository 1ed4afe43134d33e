package imagefile

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"slices"

	"golang.org/x/image/bmp"

	"github.com/tristim/tristim/raster"
)

// isBMP also looks at the size of the second header, since text may start with BM.
func isBMP(head []byte) bool {
	return len(head) >= 18 && string(head[:2]) == "BM" && string(head[15:18]) == "\x00\x00\x00"
}

// decodeBMP gives one channel for a palette of greys, which is how monochrome cameras' programs save.
func decodeBMP(file *io.SectionReader, _ int) (picture, error) {
	config, err := bmp.DecodeConfig(io.NewSectionReader(file, 0, file.Size()))
	if errors.Is(err, bmp.ErrUnsupported) {
		return picture{}, errors.New("it is a compressed, 16-bit or unusual BMP: save it with 8 or 24 bits and no compression, or as PNG or TIFF")
	}
	if err != nil {
		return picture{}, err
	}
	shape := raster.Shape{Width: config.Width, Height: config.Height, Channels: 3}
	if err := shape.Check(); err != nil {
		return picture{}, err
	}
	if int64(shape.Width)*int64(shape.Height) > 8*file.Size() {
		return picture{}, errTruncated
	}
	decoded, err := bmp.Decode(file)
	if err != nil {
		return picture{}, err
	}
	source := &interleaved{shape: shape, pixelBytes: 4, sampleBytes: 1}
	switch m := decoded.(type) {
	case *image.RGBA:
		source.data, source.stride = m.Pix, m.Stride
	case *image.NRGBA:
		source.data, source.stride = m.Pix, m.Stride
	case *image.Paletted:
		if int(slices.Max(m.Pix)) >= len(m.Palette) {
			return picture{}, errors.New("the file is damaged: a pixel is not in its palette")
		}
		source = lookUpPalette(m, shape)
		if !slices.ContainsFunc(m.Palette, isColoured) {
			source.shape.Channels = 1
		}
	default:
		return picture{}, fmt.Errorf("its pixels are of type %T: save it as PNG or TIFF", decoded)
	}
	return picture{source: source, info: Info{Bits: 8, MaxValue: largestOf(8), Colour: greyOrRGB(source.shape.Channels)}}, nil
}

func isColoured(c color.Color) bool {
	r, g, b, _ := c.RGBA()
	return r != g || g != b
}
