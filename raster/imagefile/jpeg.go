package imagefile

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"io"

	"github.com/tristim/tristim/raster"
)

// maxJPEGPixelsPerByte holds because every block of 8x8 pixels takes at least one bit.
const maxJPEGPixelsPerByte = 8 * 8 * 8

func decodeJPEG(file *io.SectionReader, _ int) (picture, error) {
	config, err := jpeg.DecodeConfig(io.NewSectionReader(file, 0, file.Size()))
	if err != nil {
		return picture{}, jpegError(err)
	}
	shape := raster.Shape{Width: config.Width, Height: config.Height, Channels: 3}
	if err := shape.Check(); err != nil {
		return picture{}, err
	}
	if int64(shape.Width)*int64(shape.Height) > file.Size()*maxJPEGPixelsPerByte {
		return picture{}, errTruncated
	}
	decoded, err := jpeg.Decode(file)
	if err != nil {
		return picture{}, jpegError(err)
	}
	info := Info{Bits: 8, MaxValue: largestOf(8), Colour: RGB, ICCProfile: jpegProfile(file)}
	switch m := decoded.(type) {
	case *image.Gray:
		shape.Channels, info.Colour = 1, Grey
		return picture{&interleaved{shape, m.Pix, m.Stride, 1, 1}, info}, nil
	case *image.RGBA:
		return picture{&interleaved{shape, m.Pix, m.Stride, 4, 1}, info}, nil
	case *image.CMYK: // the decoder has undone Adobe's inversion
		shape.Channels, info.Colour = 4, CMYK
		return picture{&interleaved{shape, m.Pix, m.Stride, 4, 1}, info}, nil
	case *image.YCbCr:
		return picture{lumaChroma{shape, m}, info}, nil
	}
	return picture{}, jpeg.UnsupportedError(fmt.Sprintf("pixels of type %T", decoded))
}

func jpegError(cause error) error {
	if _, ok := errors.AsType[jpeg.FormatError](cause); ok {
		return fmt.Errorf("the file is truncated or damaged: %w", cause)
	}
	return cause
}

// lumaChroma gives a JPEG's Y'CbCr planes as RGB.
type lumaChroma struct {
	shape  raster.Shape
	planes *image.YCbCr
}

func (m lumaChroma) Shape() raster.Shape { return m.shape }

func (m lumaChroma) ReadRows(y0, y1 int, dst []float32) error {
	for y := y0; y < y1; y++ {
		for x, luma := range m.planes.Y[m.planes.YOffset(0, y):][:m.shape.Width] {
			i := m.planes.COffset(x, y)
			r, g, b := color.YCbCrToRGB(luma, m.planes.Cb[i], m.planes.Cr[i])
			dst[0], dst[1], dst[2] = float32(r), float32(g), float32(b)
			dst = dst[3:]
		}
	}
	return nil
}
