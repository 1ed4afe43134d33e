package linear

import (
	"context"
	"math"
	"slices"

	"github.com/tristim/tristim/capture/internal/veil"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// veils are the glare on a channel's lights and on its flats, in the units of their stacks.
//
// Glare is spread from the light that the lens has let through, and falls on the sensor wherever the lens is dark.
// So it is taken from the lights and the flats separately, before one is divided by the other.
type veils struct {
	// cell is the side, in pixels, of the planes' cells.
	cell int
	// flat is nil if there are no flats.
	light, flat *veil.Plane
	// clipped is the part of the light that came from clipped pixels, on cells coarseCells times as large.
	clipped *veil.Plane
}

// coarseCells is the number of cells along the side of those on which glare is judged for warnings.
const coarseCells = 8

// veilCell returns the side of the smallest cells at which the channels' veils take a modest amount of memory.
func veilCell(width, height, channels int) int {
	const (
		maxCells = 2_500_000
		minCell  = 2
	)
	return max(int(math.Ceil(math.Sqrt(float64(width)*float64(height)*float64(max(channels, 3))/maxCells))), minCell)
}

func cellsOver(pixels, cell int) int { return (pixels + cell - 1) / cell }

// findVeils reads the frames once, and computes the glare on those of every filter that has any.
func (c *Channels) findVeils(ctx context.Context) error {
	cam := c.Options.Camera
	if cam == nil {
		return nil
	}
	cell := veilCell(c.Width, c.Height, len(c.channels))
	width, height := cellsOver(c.Width, cell), cellsOver(c.Height, cell)
	var veiled []*channel
	for i, ch := range c.channels {
		if !cam.GlareOf(c.Filters[i]).Found() {
			continue
		}
		ch.veils = &veils{
			cell:    cell,
			light:   veil.NewPlane(width, height),
			clipped: veil.NewPlane(cellsOver(width, coarseCells), cellsOver(height, coarseCells)),
		}
		if ch.flats != nil {
			ch.veils.flat = veil.NewPlane(width, height)
		}
		veiled = append(veiled, ch)
	}
	if veiled == nil {
		return nil
	}
	// A band is whole rows of coarse cells, so that no two goroutines add to one.
	err := parallel.Bands(ctx, height, coarseCells, func() parallel.BandFunc { return newBinner(c.frames, veiled, cell).band })
	if err != nil {
		return err
	}
	solver := veil.NewSolver(width, height, cell)
	var doubts glareDoubts
	for i, ch := range c.channels {
		if ch.veils == nil {
			continue
		}
		glare := cam.GlareOf(c.Filters[i])
		if err := doubts.judge(ctx, ch.veils, glare.At); err != nil {
			return err
		}
		solver.SetProfile(glare.At)
		if err := ch.solveVeils(ctx, solver); err != nil {
			return err
		}
	}
	doubts.report(&c.Report)
	return nil
}

// solveVeils turns the planes of measured light into those of its glare, and levels the flat again without it.
func (c *channel) solveVeils(ctx context.Context, solver *veil.Solver) error {
	flat := c.veils.flat
	if err := solver.Solve(ctx, c.veils.light); err != nil || flat == nil {
		return err
	}
	if err := solver.Solve(ctx, flat); err != nil {
		return err
	}
	direct := 1 - flat.Row(flat.Height / 2)[flat.Width/2]
	c.flats.scaleTimes(float64(direct))
	flat.Scale(1 / direct)
	return nil
}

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
		b.sums = append(b.sums, make([]float32, cellsOver(frames.width, cell)*cell))
	}
	return b
}

// band fills rows y0 to y1-1 of cells.
func (b *binner) band(y0, y1 int) error {
	perPixel := 1 / float32(b.cell*b.cell)
	for row := y0; row < y1; row++ {
		top, bottom := row*b.cell, min((row+1)*b.cell, b.lights.height)
		for y := top; y < bottom; y++ {
			for i, ch := range b.channels {
				b.add(b.sums[i], ch.lights, b.lights, y)
				b.addClipped(ch.veils.clipped.Row(row / coarseCells))
			}
		}
		for i, ch := range b.channels {
			b.flush(ch.veils.light.Row(row), b.sums[i], perPixel)
			if ch.flats != nil {
				b.add(b.sums[i], ch.flats, b.flats, (top+bottom)/2)
				b.flush(ch.veils.flat.Row(row), b.sums[i], perPixel*float32(bottom-top))
			}
		}
	}
	if b.lights.err != nil {
		return b.lights.err
	}
	return b.flats.err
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

// flush sets each cell to k times the sum of its columns, and clears those.
func (b *binner) flush(cells, sums []float32, k float32) {
	for i := range cells {
		var sum float32
		for _, v := range sums[i*b.cell:][:b.cell] {
			sum += v
		}
		cells[i] = k * sum
	}
	clear(sums)
}

// veilReader gives the rows of a channel's veils to one goroutine. A veil that the channel lacks is zero.
type veilReader struct {
	light, flat *veil.Reader
	zeros       []float32
}

func newVeilReader(v *veils, width int) *veilReader {
	if v == nil {
		return &veilReader{zeros: make([]float32, width)}
	}
	r := &veilReader{light: veil.NewReader(v.light, v.cell)}
	if v.flat != nil {
		r.flat = veil.NewReader(v.flat, v.cell)
	}
	return r
}

// wholeRows returns row y of the light's veil and the flat's, for a channel that has flats.
func (r *veilReader) wholeRows(y, width int) [2][]float32 {
	if r.light == nil {
		return [2][]float32{r.zeros, r.zeros}
	}
	return [2][]float32{r.light.Row(y, 0, width), r.flat.Row(y, 0, width)}
}

// unveil subtracts a veil, unless it is nil, from the window's part of row y.
func unveil(row []float32, v *veil.Reader, w *window, y int) {
	if v != nil {
		kernel.Mix(row, [][]float32{row, v.Row(y, w.left, len(row))}, []float32{1, -1}, 0)
	}
}
