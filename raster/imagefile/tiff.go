package imagefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

func decodeTIFF(file *io.SectionReader, index int) (picture, error) {
	reader, err := tiff.NewReader(file, file.Size())
	if err != nil {
		return picture{}, err
	}
	page, err := reader.Page(index)
	if err != nil {
		return picture{}, err
	}
	tags := page.Info()
	if err := checkPhotometric(tags); err != nil {
		return picture{}, err
	}
	if reader.Pages() == 1 && hidesStack(page, file.Size()) {
		return picture{}, errors.New("it is a stack that lists only its first picture: save it as an image sequence")
	}
	info := Info{
		Bits: tags.Bits, Float: tags.Float, Pages: reader.Pages(),
		Exposure: tags.Exposure, Gain: isoGain(tags.ISO), BlackLevel: tags.BlackLevel, Description: tags.Description,
		ICCProfile: tags.ICCProfile, WhitePoint: tags.WhitePoint,
	}
	described := describeBand(reader, page, index)
	info.Filter, info.Exposure = described.name, cmp.Or(info.Exposure, described.exposure)
	if rgb := tags.Primaries; rgb != nil && tags.WhitePoint != nil {
		info.Chromaticities = &[4][2]float64{rgb[0], rgb[1], rgb[2], *tags.WhitePoint}
	}
	switch {
	case tags.Signed && tags.Photometric != tiff.CIELab:
		info.MaxValue = largestOf(tags.Bits - 1)
	case !tags.Float:
		info.MaxValue = largestOf(tags.Bits)
	}
	source := withoutAlpha(page, tags.Alpha)
	info.Colour, err = tiffColour(tags.Photometric, source.Shape().Channels)
	return picture{source, info}, err
}

// tiffColour refuses inks and L*a*b* with channels missing or added, which would pass for light as [Other].
func tiffColour(photometric tiff.Photometric, channels int) (Colour, error) {
	colour, want := CIELab, 3
	switch photometric {
	case tiff.CIELab:
	case tiff.ICCLab:
		colour = ICCLab
	case tiff.CMYK:
		colour, want = CMYK, 4
	case tiff.BlackIsZero, tiff.WhiteIsZero:
		if channels > 1 {
			return Other, nil
		}
		return Grey, nil
	default:
		return greyOrRGB(channels), nil
	}
	if channels != want {
		return Other, fmt.Errorf("it holds %v in %d channels: save it with %d, or as grey or RGB", colour, channels, want)
	}
	return colour, nil
}

// stackDescription matches what ImageJ says of any stack, and tifffile of one that lists only its first picture.
var stackDescription = regexp.MustCompile(`(?s)^ImageJ=.*\nimages=([2-9]|\d\d)|^\{.*"truncated": true`)

// hidesStack reports whether more pictures follow a file's only listed page, as in ImageJ's large stacks.
// A page cut from a stack keeps the description, but has no room for a second picture.
func hidesStack(page *tiff.Page, fileSize int64) bool {
	shape, tags := page.Shape(), page.Info()
	pictureBytes := int64(shape.RowLen()) * int64(shape.Height) * int64(tags.Bits) / 8
	return fileSize >= 2*pictureBytes && stackDescription.MatchString(tags.Description)
}

// checkPhotometric refuses samples that are not grey, RGB, CMYK or L*a*b*.
func checkPhotometric(tags tiff.Info) error {
	switch tags.Photometric {
	case tiff.BlackIsZero, tiff.RGB, tiff.Palette, tiff.LinearRaw, tiff.CMYK, tiff.CIELab, tiff.ICCLab:
		return nil
	case tiff.WhiteIsZero:
		if tags.Float || tags.Signed {
			return errors.New("zero is white in this TIFF, which leaves black undefined: save it with zero as black")
		}
		return nil
	case tiff.ColorFilter:
		return errors.New("it holds a colour sensor's mosaic: convert it to a linear grey or RGB TIFF")
	}
	return fmt.Errorf("its photometric interpretation is %d: save it as grey or RGB", tags.Photometric)
}

func withoutAlpha(src raster.Source, alpha []int) raster.Source {
	if len(alpha) == 0 {
		return src
	}
	var keep []int
	for c := range src.Shape().Channels {
		if !slices.Contains(alpha, c) {
			keep = append(keep, c)
		}
	}
	return &someChannels{src, keep}
}
