package linear

import (
	"math"
	"sync"

	"github.com/tristim/tristim/raster"
)

// unaligned is a channel in its own filter's geometry, with NaN for flagged pixels: a clipped edge
// lies elsewhere than the true one, by an amount that differs from filter to filter.
type unaligned struct {
	channel *channel
	frames  *frameSet
	readers sync.Pool
}

type unalignedReader struct {
	*channelReader
	line *line
}

func (u *unaligned) Shape() raster.Shape {
	return raster.Shape{Width: u.frames.width, Height: u.frames.height, Channels: 1}
}

func (u *unaligned) ReadRows(y0, y1 int, dst []float32) error {
	return u.ReadRegion(raster.Region{0, y0, u.frames.width, y1 - y0}, dst)
}

func (u *unaligned) ReadRegion(region raster.Region, dst []float32) error {
	r, ok := u.readers.Get().(*unalignedReader)
	if !ok {
		r = &unalignedReader{
			channelReader: newChannelReader(u.channel, u.frames.newWindow(2*chunkRows, 1)),
			line:          newLine(u.frames.width),
		}
	}
	x0, y0, x1, y1 := region.Edges()
	r.window.narrow(region)
	for y := y0; y < y1; y++ {
		r.line.values = dst[(y-y0)*(x1-x0):][:x1-x0]
		r.read(y, r.line)
		r.line.blankFlagged()
	}
	r.line.values = nil
	err := r.window.err
	u.readers.Put(r)
	return err
}

func (l *line) blankFlagged() {
	if !l.dirty {
		return
	}
	for x, flags := range l.flags[:len(l.values)] {
		if flags != 0 {
			l.values[x] = float32(math.NaN())
		}
	}
}
