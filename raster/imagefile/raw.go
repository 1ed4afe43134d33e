package imagefile

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/libraw"
)

// rawTimeout ends LibRaw's programs if a damaged file makes them hang.
const rawTimeout = 2 * time.Minute

func decodeRAW(file *io.SectionReader, _ int) (picture, error) {
	ctx, cancel := context.WithTimeout(context.Background(), rawTimeout)
	defer cancel()
	img, err := libraw.DecodeFrom(ctx, file)
	if err != nil {
		return picture{}, fmt.Errorf("it is a camera's RAW file: %w", err)
	}
	// The counts may have been expanded from fewer bits, so the depth that the file states is no limit to them.
	const bits = 16
	return picture{sensorCounts{img}, Info{
		Bits: bits, MaxValue: largestOf(bits), Colour: Grey, Mosaic: img.Mosaic, Pattern: img.Pattern, ColourBlack: img.ColourBlack,
		Exposure: img.Exposure.Seconds(), Gain: isoGain(img.ISO), BlackLevel: img.Black, Saturation: float64(img.Saturation),
	}}, nil
}

type sensorCounts struct{ img *libraw.Image }

func (s sensorCounts) Shape() raster.Shape {
	return raster.Shape{Width: s.img.Width, Height: s.img.Height, Channels: 1}
}

func (s sensorCounts) ReadRows(y0, y1 int, dst []float32) error {
	for i, count := range s.img.Pix[y0*s.img.Width : y1*s.img.Width] {
		dst[i] = float32(count)
	}
	return nil
}
