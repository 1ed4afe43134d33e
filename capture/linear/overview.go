package linear

import (
	"context"
	"math"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// The scene is surveyed in at most this many evenly spaced rows, each cut into this many blocks.
const overviewRows, overviewBlocks = 128, 48

// Overview returns the channels as the means of a few hundred cells, of which those with only flagged pixels are NaN.
func (c *Channels) Overview() *raster.Image { return c.overview }

// surveyScene reads some rows of every channel, for the overview and to look for flicker.
func (c *Channels) surveyScene(ctx context.Context) error {
	step := (c.Height + overviewRows - 1) / overviewRows
	blocks := raster.New(min(overviewBlocks, c.Width), c.Height/step, len(c.channels))
	err := parallel.Each(ctx, len(c.channels), func(i int) error {
		source := &unaligned{channel: c.channels[i], frames: c.frames}
		shift := c.Report.Filters[i].Shift
		row := make([]float32, c.Width)
		for n := range blocks.Height {
			y := min(max(n*step+step/2-int(math.Round(shift[1])), 0), c.Height-1)
			if err := source.ReadRows(y, y+1, row); err != nil {
				return err
			}
			for b := range blocks.Width {
				edge := func(b int) int { return min(max(b*c.Width/blocks.Width-int(math.Round(shift[0])), 0), c.Width) }
				blocks.Pixel(b, n)[i] = blockMean(row[edge(b):edge(b+1)])
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	c.checkFlicker(blocks)
	c.overview = mergeRows(blocks)
	return nil
}

// blockMean is the mean of up to 64 evenly spaced values, less those that are NaN. It is NaN if none is left.
func blockMean(values []float32) float32 {
	const maxSamples = 64
	var sum, count float32
	for x := 0; x < len(values); x += 1 + len(values)/maxSamples {
		if !math.IsNaN(float64(values[x])) {
			sum += values[x]
			count++
		}
	}
	return sum / count
}

func mergeRows(blocks *raster.Image) *raster.Image {
	const rowsInCell = 8
	cells := raster.New(blocks.Width, (blocks.Height+rowsInCell-1)/rowsInCell, blocks.Channels)
	var column []float32
	for y := range cells.Height {
		for i := range cells.Row(y) {
			column = column[:0]
			for n := y * blocks.Height / cells.Height; n < (y+1)*blocks.Height/cells.Height; n++ {
				column = append(column, blocks.Row(n)[i])
			}
			cells.Row(y)[i] = blockMean(column)
		}
	}
	return cells
}
