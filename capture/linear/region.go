package linear

import (
	"context"
	"math"

	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

const bandRows = 64

// Load returns a region as an image with a sample for each filter, and its flags.
func (c *Channels) Load(ctx context.Context, region raster.Region) (*raster.Image, *raster.Mask, error) {
	if err := region.Check(c.Width, c.Height); err != nil {
		return nil, nil, err
	}
	left, top, right, bottom := region.Edges()
	img, mask := raster.New(right-left, bottom-top, len(c.Filters)), raster.NewMask(bottom-top)
	keep := func(y int, channels [][]float32, flags []raster.Flags) {
		row := img.Row(y - top)
		for i, channel := range channels {
			for x, v := range channel[left:right] {
				row[x*len(channels)+i] = v
			}
		}
		mask.SetRow(y-top, flags[left:right])
	}
	// Whole rows are read so much faster that only a narrow region gains by reading less.
	const narrowShare = 4
	err := parallel.Bands(ctx, img.Height, bandRows, func() parallel.BandFunc {
		eachRow := c.EachRow
		if img.Width*narrowShare < c.Width {
			eachRow = newNarrowReader(c, region).eachRow
		}
		return func(y0, y1 int) error { return eachRow(top+y0, top+y1, keep) }
	})
	return img, mask, err
}

// newNarrowReader returns a reader whose rows hold values only within a region.
func newNarrowReader(c *Channels, region raster.Region) *rowReader {
	r := newBareReader(c)
	first, end := c.sourceColumns(region)
	r.window.narrow(raster.Region{first, 0, end - first, c.Height})
	for _, ch := range c.channels {
		w := newWarp(ch, narrowed{newChannelReader(ch, r.window)}, c.Width, c.Height)
		w.left, _, w.right, _ = region.Edges()
		r.warps = append(r.warps, w)
	}
	return r
}

// sourceColumns returns the columns of the frames on which a region depends.
func (c *Channels) sourceColumns(region raster.Region) (first, end int) {
	left, top, right, bottom := region.Edges()
	first, end = left, right
	for _, ch := range c.channels {
		reach := taps + kernel.GaussianReach(ch.blur)
		for y := top; y < bottom; y++ {
			fromX, _ := ch.transform.Source(float64(left), float64(y))
			toX, _ := ch.transform.Source(float64(right), float64(y))
			first = min(first, int(math.Floor(fromX))-reach)
			end = max(end, int(math.Ceil(toX))+reach)
		}
	}
	return max(first, 0), min(end, c.Width)
}

// narrowed fills only the part of a line that its window covers.
type narrowed struct{ *channelReader }

func (n narrowed) read(y int, dst *line) {
	dst.reset()
	part := dst.part(n.window.left, n.window.left+n.window.width)
	n.readGenerally(y, &part)
	dst.dirty = part.dirty
}
