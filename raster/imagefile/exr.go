package imagefile

import (
	"io"
	"strings"

	"github.com/tristim/tristim/raster/exr"
)

func decodeEXR(file *io.SectionReader, _ int) (picture, error) {
	reader, err := exr.NewReader(file, file.Size())
	if err != nil {
		return picture{}, err
	}
	header := reader.Info()
	info := Info{
		Bits: header.Bits, Float: header.Float, Description: header.Comments,
		Chromaticities: header.Chromaticities, WhitePoint: header.AdoptedNeutral, WhiteLuminance: header.WhiteLuminance,
	}
	if !info.Float {
		info.MaxValue = largestOf(info.Bits)
	}
	if len(header.Channels) == 1 {
		info.Colour = Grey
	} else if strings.EqualFold(strings.Join(header.Channels, ","), "R,G,B") {
		info.Colour = RGB
	}
	return picture{reader, info}, nil
}
