package capture

import (
	"cmp"
	"math"
	"slices"

	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// CheckMosaic warns if the pixels of a frame repeat in a pattern of two by two, as behind a colour sensor's Bayer filters.
// name is for the text.
func CheckMosaic(name string, frame raster.Source) (warn.List, error) {
	const (
		bands, blocksInBand = 12, 24
		// A monochrome sensor's odd and even columns differ by a few percent at most.
		minContrast = 0.06
		// The scene and the noise show in a pattern twice as coarse too, and show more the fewer the blocks.
		minOverCoarse, minContrastOfOneBlock = 3, 0.25
	)
	shape := frame.Shape()
	if shape.Channels != 1 || shape.Width < mosaicBlock || shape.Height < mosaicBlock {
		return nil, nil
	}
	band := make([]float32, mosaicBlock*shape.Width)
	var fine, coarse []phaseSums
	even := func(n int) int { return n - n%2 }
	for y := 0; y+mosaicBlock <= shape.Height; y += max(mosaicBlock, even(shape.Height/bands)) {
		if err := frame.ReadRows(y, y+mosaicBlock, band); err != nil {
			return nil, err
		}
		for x := 0; x+mosaicBlock <= shape.Width; x += max(mosaicBlock, even(shape.Width/blocksInBand)) {
			fine = append(fine, sumPhases(band[x:], shape.Width, 1))
			coarse = append(coarse, sumPhases(band[x:], shape.Width, 2))
		}
	}
	contrast := phaseContrast(fine)
	if !(contrast > max(minContrast, minOverCoarse*phaseContrast(coarse), minContrastOfOneBlock/math.Sqrt(float64(len(fine))))) {
		return nil, nil
	}
	return warn.List{warn.Serious("mosaic", "%s looks like a colour sensor's Bayer mosaic, as its pixels differ by %.0f %% in a pattern of 2x2, "+
		"but it is read as monochrome: bin it into its colours with tristim import --bayer PATTERN", name, 100*contrast)}, nil
}

// mosaicBlock is the side of the blocks in which a pattern is looked for.
const mosaicBlock = 8

// phaseSums are the sums of a block's pixels in each of the four places of a pattern of two by two squares.
type phaseSums [4]float64

func sumPhases(pixels []float32, stride, side int) (sums phaseSums) {
	for y := range mosaicBlock {
		for x, v := range pixels[y*stride:][:mosaicBlock] {
			sums[2*(y/side%2)+x/side%2] += float64(v)
		}
	}
	return sums
}

// phaseContrast returns the range of the four places' median shares. Black and clipped blocks show no pattern,
// so it takes those that are neither among the darker half nor uniform.
func phaseContrast(blocks []phaseSums) float64 {
	highest := func(sums phaseSums) float64 { return slices.Max(sums[:]) }
	blocks = slices.DeleteFunc(blocks, func(sums phaseSums) bool { return !(highest(sums) > max(slices.Min(sums[:]), 0)) })
	slices.SortFunc(blocks, func(a, b phaseSums) int { return cmp.Compare(highest(a), highest(b)) })
	var medians [4]float64
	for place := range medians {
		var shares []float64
		for _, sums := range blocks[len(blocks)/2:] {
			shares = append(shares, sums[place]/highest(sums))
		}
		medians[place] = robust.Median(shares)
	}
	return slices.Max(medians[:]) - slices.Min(medians[:])
}
