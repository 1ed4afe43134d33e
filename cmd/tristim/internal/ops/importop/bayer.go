package importop

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/raster"
)

// NoBayer says that frames are monochrome, whatever their headers say.
const NoBayer = "NONE"

var bayerPatterns = []string{"RGGB", "BGGR", "GRBG", "GBRG"}

// ParseBayer reads one of the four Bayer patterns, or none.
func ParseBayer(text string) (string, error) {
	pattern := strings.ToUpper(text)
	if pattern != NoBayer && !slices.Contains(bayerPatterns, pattern) {
		return "", errors.New("give RGGB, BGGR, GRBG, GBRG or none")
	}
	return pattern, nil
}

func (pic *picture) checkBayer() error {
	if !slices.Contains(bayerPatterns, pic.info.Pattern) {
		return fmt.Errorf("the colour pattern of %s is %q, and only a Bayer pattern can be binned: convert it to a linear RGB TIFF "+
			"or, if its header is wrong, give --bayer", pic.path, pic.info.Pattern)
	}
	if pic.width < 2 || pic.height < 2 {
		return fmt.Errorf("%s is too small to be a mosaic", pic.path)
	}
	return nil
}

// binned gives a pixel for each two by two of a Bayer mosaic, with the chosen of its red, green and blue.
// An odd last row or column is dropped.
type binned struct {
	mosaic   raster.Source
	pattern  string
	bottomUp bool
	chosen   []int
	// A green is the mean of two, unless the higher has reached clip: the mean would hide that it clipped.
	clip float32
}

func (b binned) Shape() raster.Shape {
	shape := b.mosaic.Shape()
	return raster.Shape{Width: shape.Width / 2, Height: shape.Height / 2, Channels: len(b.chosen)}
}

func (b binned) ReadRows(y0, y1 int, dst []float32) error {
	shape := b.mosaic.Shape()
	first := 2 * y0
	if b.bottomUp {
		first = shape.Height - 2*y1
	}
	samples := make([]float32, 2*(y1-y0)*shape.Width)
	if err := b.mosaic.ReadRows(first, first+2*(y1-y0), samples); err != nil {
		return err
	}
	rows := slices.Collect(slices.Chunk(samples, shape.Width))
	if b.bottomUp {
		slices.Reverse(rows)
	}
	red, blue := strings.Index(b.pattern, "R"), strings.Index(b.pattern, "B")
	green, otherGreen := strings.Index(b.pattern, "G"), strings.LastIndex(b.pattern, "G")
	for pair := range slices.Chunk(rows, 2) {
		for x := 0; x+1 < shape.Width; x += 2 {
			cell := [4]float32{pair[0][x], pair[0][x+1], pair[1][x], pair[1][x+1]}
			rgb := [3]float32{cell[red], max(cell[green], cell[otherGreen]), cell[blue]}
			if rgb[1] < b.clip {
				rgb[1] = (cell[green] + cell[otherGreen]) / 2
			}
			for i, channel := range b.chosen {
				dst[i] = rgb[channel]
			}
			dst = dst[len(b.chosen):]
		}
	}
	return nil
}
