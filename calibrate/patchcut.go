package calibrate

import (
	"context"
	"math"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// patchCut is the part of the frame around a patch's sampled area, and that area within it.
type patchCut struct {
	region raster.Region
	img    *raster.Image
	mask   *raster.Mask
	area   [4]raster.Point
}

func newPatchCut(area [4]raster.Point, shape raster.Shape) patchCut {
	span := func(axis, size int) (first, count int) {
		low := min(area[0][axis], area[1][axis], area[2][axis], area[3][axis])
		high := max(area[0][axis], area[1][axis], area[2][axis], area[3][axis])
		within := func(v float64) int { return int(min(max(v, 0), float64(size-1))) }
		return within(low), within(math.Ceil(high)) - within(low) + 1
	}
	left, width := span(0, shape.Width)
	top, height := span(1, shape.Height)
	cut := patchCut{region: raster.Region{left, top, width, height}, img: raster.New(width, height, shape.Channels), mask: raster.NewMask(height)}
	for i, p := range area {
		cut.area[i] = raster.Point{p[0] - float64(left), p[1] - float64(top)}
	}
	return cut
}

// cutPatches reads the patches of a chart in one pass over its rows, and keeps nothing else of them.
func cutPatches(ctx context.Context, channels *linear.Channels, grid *chart.Grid) ([]patchCut, error) {
	const bandRows = 64
	cuts := make([]patchCut, grid.Layout.Patches())
	first, last := channels.Height, 0
	for i := range cuts {
		cuts[i] = newPatchCut(grid.SampledArea(i), interleaved{channels}.Shape())
		_, top, _, bottom := cuts[i].region.Edges()
		first, last = min(first, top), max(last, bottom)
	}
	keep := func(y int, rows [][]float32, flags []raster.Flags) {
		for _, cut := range cuts {
			left, top, right, bottom := cut.region.Edges()
			if y >= top && y < bottom {
				interleave(cut.img.Row(y-top), rows, left)
				cut.mask.SetRow(y-top, flags[left:right])
			}
		}
	}
	return cuts, parallel.Bands(ctx, last-first, bandRows, func() parallel.BandFunc {
		return func(y0, y1 int) error { return channels.EachRow(first+y0, first+y1, keep) }
	})
}

// Limits on the shares of a patch's pixels that are flagged.
// Few may clip, because the rest are the darker ones and their mean is too low.
const maxClippedOnPatch, maxOutsideOnPatch = 0.05, 0.5

// read returns a patch's response, or why it has none.
func (c patchCut) read(missing bool) (response []float64, fault string) {
	if missing {
		return nil, "it is covered or out of frame"
	}
	reading := chart.Sample(c.img, c.mask, c.area)
	switch {
	case reading.Clipped > maxClippedOnPatch:
		return nil, "it is clipped"
	case reading.Outside > maxOutsideOnPatch || reading.Pixels == 0:
		return nil, "it is out of frame"
	}
	return reading.Values, ""
}
