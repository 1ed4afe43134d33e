package imagefile

import (
	"io"

	"github.com/tristim/tristim/raster/npy"
)

// decodeNPY leaves the colour of several channels as [Other], since an array does not say what they are.
func decodeNPY(file *io.SectionReader, _ int) (picture, error) {
	reader, err := npy.NewReader(file, file.Size())
	if err != nil {
		return picture{}, err
	}
	info := Info{Bits: reader.Info().Bits, Float: reader.Info().Float}
	if !info.Float {
		info.MaxValue = largestOf(info.Bits)
	}
	if reader.Shape().Channels == 1 {
		info.Colour = Grey
	}
	return picture{reader, info}, nil
}
