package linear

import (
	"cmp"
	"slices"

	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
)

// binner averages the channels' frames over the cells of their veils, for one goroutine.
type binner struct {
	channels []*channel
	cell     int
	// The lights are read whole, as a few pixels may hold most of their light. Of a flat, one row in a cell will do.
	lights, flats *window
	line          *line
	scratch       [2][]float32
	// sums are each channel's columns, summed over a row of cells, and padded to whole cells.
	sums [][]float32
	// columns and weights are working space.
	columns [][]float32
	weights []float32
}

func newBinner(frames *frameSet, channels []*channel, cell int) *binner {
	b := &binner{
		channels: channels,
		cell:     cell,
		lights:   frames.newWindow(chunkRows, 1),
		flats:    frames.newWindow(1, 1),
		line:     newLine(frames.width),
		scratch:  [2][]float32{make([]float32, frames.width), make([]float32, frames.width)},
	}
	b.lights.streams, b.flats.streams = true, true
	for range channels {
		b.sums = append(b.sums, make([]float32, frames.width+cell*flatCells))
	}
	return b
}

// band fills rows y0 to y1-1 of cells.
func (b *binner) band(y0, y1 int) error {
	for row := y0; row < y1; row++ {
		top, bottom := row*b.cell, min((row+1)*b.cell, b.lights.height)
		for y := top; y < bottom; y++ {
			for i, ch := range b.channels {
				b.add(b.sums[i], ch.lights, b.lights, y)
				b.addClipped(ch.veils.clipped.Row(row / coarseCells))
			}
		}
		for i, ch := range b.channels {
			b.flush(ch.veils.light.Row(row), b.sums[i], b.cell, float32(b.cell))
			if ch.flats != nil && row%flatCells == 0 {
				side := b.cell * flatCells
				rowsInFrame := min(side, b.flats.height-top)
				b.add(b.sums[i], ch.flats, b.flats, top+rowsInFrame/2)
				b.flush(ch.veils.flat.Row(row/flatCells), b.sums[i], side, float32(side)/float32(rowsInFrame))
			}
		}
	}
	return cmp.Or(b.lights.err, b.flats.err)
}

// add reads row y of a stack into the line, and adds it to sums.
func (b *binner) add(sums []float32, s *stack, w *window, y int) {
	b.line.reset()
	s.row(w, y, b.line.values, &b.line.rowFlags, raster.Clipped, &b.scratch)
	kernel.Mix(sums[:w.width], [][]float32{sums, b.line.values}, []float32{1, 1}, 0)
}

// addClipped adds the line's clipped pixels to the means of coarse cells.
func (b *binner) addClipped(cells []float32) {
	if !b.line.dirty {
		return
	}
	side := b.cell * coarseCells
	flags := b.line.flags
	for x := max(slices.Index(flags, raster.Clipped), 0); x < len(flags); x++ {
		if flags[x] != 0 {
			cells[x/side] += b.line.values[x] / float32(side*side)
		}
	}
}

// flush sets each cell to the mean of its columns, which are sums of some rows, and clears those.
func (b *binner) flush(cells, sums []float32, side int, rows float32) {
	b.columns, b.weights = b.columns[:0], b.weights[:0]
	for i := range side {
		b.columns = append(b.columns, sums[i:])
		b.weights = append(b.weights, 1/(float32(side)*rows))
	}
	means := b.scratch[0][:(len(cells)-1)*side+1]
	kernel.Mix(means, b.columns, b.weights, 0)
	for i := range cells {
		cells[i] = means[i*side]
	}
	clear(sums)
}
