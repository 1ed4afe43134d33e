package regionop

import (
	"context"
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/probe"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// Uniformity compares the means of a grid's cells.
type Uniformity struct {
	Cells []*probe.Reading `json:"cells" doc:"row by row; null where every pixel is flagged"`
	// The figures are nil if a cell has lost many pixels, since a clipped one is likely to be the brightest.
	Luminance *float64 `json:"luminance" doc:"the darkest cell's, in percent of the brightest's"`
	DeltaUV   *float64 `json:"delta_uv" doc:"the largest distance in u'v' between two cells"`
	DeltaE00  *float64 `json:"delta_e00" doc:"the largest between a cell and the mean of the grid"`
}

func uniformity(ctx context.Context, img *xyzimage.Image, grid Region, mean colorimetry.Lab) (*Uniformity, error) {
	u := &Uniformity{}
	whole := true
	for row := range grid.Rows {
		for column := range grid.Columns {
			cell, err := read(ctx, img, grid.cell(row, column), nil)
			if err != nil {
				return nil, err
			}
			u.Cells = append(u.Cells, cell)
			whole = whole && isComparable(cell)
		}
	}
	if whole {
		u.compareCells(mean)
	}
	return u, nil
}

func (u *Uniformity) compareCells(mean colorimetry.Lab) {
	darkest, brightest := math.Inf(1), math.Inf(-1)
	var deltaUV, deltaE00 float64
	for i, cell := range u.Cells {
		darkest = min(darkest, cell.Luminance)
		brightest = max(brightest, cell.Luminance)
		deltaE00 = max(deltaE00, colorimetry.DeltaE00(mean, cell.Lab))
		for _, other := range u.Cells[:i] {
			deltaUV = max(deltaUV, cell.UV.Distance(other.UV))
		}
	}
	u.DeltaUV, u.DeltaE00 = &deltaUV, &deltaE00
	if brightest > 0 {
		u.Luminance = new(100 * darkest / brightest)
	}
}
