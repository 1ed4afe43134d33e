package imagefile

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"

	"github.com/tristim/tristim/raster"
)

const (
	pngHeaderBytes  = 26 // the signature, and IHDR as far as the colour type
	pngColourBit    = 2  // of the colour type
	maxDeflateRatio = 1032
)

func decodePNG(file *io.SectionReader, _ int) (picture, error) {
	var header [pngHeaderBytes]byte
	if _, err := file.ReadAt(header[:], 0); err != nil {
		return picture{}, err
	}
	if string(header[12:16]) != "IHDR" {
		return picture{}, png.FormatError("no header")
	}
	width, height := binary.BigEndian.Uint32(header[16:]), binary.BigEndian.Uint32(header[20:])
	shape, bits := raster.Shape{Width: int(width), Height: int(height), Channels: 1}, int(header[24])
	if header[25]&pngColourBit != 0 {
		shape.Channels = 3
	}
	if err := shape.Check(); err != nil {
		return picture{}, err
	}
	if int64(width)*int64(height)*int64(bits)/8 > file.Size()*maxDeflateRatio {
		return picture{}, errTruncated
	}
	decoded, err := png.Decode(bufio.NewReaderSize(file, 1<<16))
	if err != nil {
		return picture{}, pngError(file, err)
	}
	pixels, err := pngPixels(decoded, shape)
	if err != nil {
		return picture{}, err
	}
	if shape.Channels == 3 {
		bits = max(bits, 8) // a palette's colours
	} else if bits < 8 {
		pixels.divide(byte(255 / largestOf(bits))) // the decoder stretched them to 8 bits
	}
	info := Info{Bits: bits, MaxValue: largestOf(bits), Colour: greyOrRGB(shape.Channels)}
	if err := readPNGChunks(file, &info); err != nil {
		return picture{}, err
	}
	return picture{pixels, info}, nil
}

// pngError tells a file that lacks its closing chunk from one that is otherwise damaged.
func pngError(file *io.SectionReader, cause error) error {
	var tail [8]byte
	if _, err := file.ReadAt(tail[:], file.Size()-int64(len(tail))); err == nil && string(tail[:4]) != "IEND" {
		return errTruncated
	}
	return fmt.Errorf("the file is damaged: %w", cause)
}

// pngPixels uses the decoder's memory as it is. Its types with premultiplied alpha are only ever opaque.
func pngPixels(decoded image.Image, shape raster.Shape) (*interleaved, error) {
	switch m := decoded.(type) {
	case *image.Gray:
		return &interleaved{shape, m.Pix, m.Stride, 1, 1}, nil
	case *image.Gray16:
		return &interleaved{shape, m.Pix, m.Stride, 2, 2}, nil
	case *image.RGBA:
		return &interleaved{shape, m.Pix, m.Stride, 4, 1}, nil
	case *image.NRGBA:
		return &interleaved{shape, m.Pix, m.Stride, 4, 1}, nil
	case *image.RGBA64:
		return &interleaved{shape, m.Pix, m.Stride, 8, 2}, nil
	case *image.NRGBA64:
		return &interleaved{shape, m.Pix, m.Stride, 8, 2}, nil
	case *image.Paletted:
		return lookUpPalette(m, shape), nil
	}
	return nil, png.UnsupportedError(fmt.Sprintf("pixels of type %T", decoded))
}

func lookUpPalette(m *image.Paletted, shape raster.Shape) *interleaved {
	var palette [256][3]byte
	for i, entry := range m.Palette {
		c := color.NRGBAModel.Convert(entry).(color.NRGBA)
		palette[i] = [3]byte{c.R, c.G, c.B}
	}
	data := make([]byte, 0, 3*len(m.Pix))
	for _, index := range m.Pix {
		data = append(data, palette[index][:]...)
	}
	return &interleaved{shape, data, 3 * m.Stride, 3, 1}
}
