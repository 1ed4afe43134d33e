package imagefile

import (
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
		Exposure: tags.Exposure, BlackLevel: tags.BlackLevel, Description: tags.Description,
	}
	switch {
	case tags.Signed:
		info.MaxValue = largestOf(tags.Bits - 1)
	case !tags.Float:
		info.MaxValue = largestOf(tags.Bits)
	}
	return picture{withoutAlpha(page, tags.Alpha), info}, nil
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

// checkPhotometric refuses samples that do not rise with the light in grey or RGB channels.
func checkPhotometric(tags tiff.Info) error {
	switch tags.Photometric {
	case tiff.BlackIsZero, tiff.RGB, tiff.Palette, tiff.LinearRaw:
		return nil
	case tiff.WhiteIsZero:
		if tags.Float || tags.Signed {
			return errors.New("zero is white in this TIFF, which leaves black undefined: save it with zero as black")
		}
		return nil
	case tiff.ColorFilter:
		return errors.New("it holds a colour sensor's mosaic: convert it to a linear grey or RGB TIFF")
	case tiff.CMYK:
		return errors.New("it holds CMYK: save it as grey or RGB")
	case tiff.CIELab, tiff.ICCLab:
		return errors.New("it holds L*a*b*: save it as grey or RGB")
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
