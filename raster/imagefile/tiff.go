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
	if err := checkAllListed(tags.Description, reader.Pages()); err != nil {
		return picture{}, err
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

// imageJCount finds the number of pictures in a description by ImageJ.
var imageJCount = regexp.MustCompile(`^ImageJ=[^\n]*\n(?:[^\n]*\n)*?images=(\d{1,9})`)

// checkAllListed refuses a stack that would pass for one frame: ImageJ lists only the first picture of a large one.
func checkAllListed(description string, pages int) error {
	match := imageJCount.FindStringSubmatch(description)
	if match == nil || pages > 1 || match[1] == "1" {
		return nil
	}
	return fmt.Errorf("it is, or was cut from, an ImageJ stack of %s pictures, and lists only one: "+
		"save it from ImageJ as an image sequence", match[1])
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
