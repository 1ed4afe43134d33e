package imagefile

import (
	"cmp"
	"io"

	"github.com/tristim/tristim/raster/fits"
)

func decodeFITS(file *io.SectionReader, index int) (picture, error) {
	reader, err := fits.NewReader(file, file.Size())
	if err != nil {
		return picture{}, err
	}
	page, err := reader.Page(index)
	if err != nil {
		return picture{}, err
	}
	header := page.Info()
	info := Info{
		Bits: header.Bits, MaxValue: header.MaxValue, Pages: reader.Pages(), Colour: Grey, Mosaic: header.Mosaic,
		Exposure: header.Exposure, BlackLevel: header.BlackLevel, Saturation: header.Saturation,
		Filter: header.Filter, ImageType: header.ImageType, Gain: fitsGain(header),
	}
	info.Pattern, info.BottomUp = header.Pattern, header.BottomUp
	if !header.Plain { // scaled or blanked integers stand for floats, but still clip
		info.Bits, info.Float, info.MaxValue = max(info.Bits, 32), true, 0
		info.Saturation = cmp.Or(header.Saturation, max(header.MaxValue, 0))
	}
	return picture{page, info}, nil
}
