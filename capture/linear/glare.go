package linear

import (
	"context"
	"errors"
	"math"

	"github.com/tristim/tristim/capture/internal/veil"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/internal/parallel"
)

// veils are the glare on a channel's lights and on its flats, in the units of their stacks.
//
// Glare is spread from the light that the lens has let through, and falls on the sensor wherever the lens is dark.
// So it is taken from the lights and the flats separately, before one is divided by the other.
type veils struct {
	// cell is the side, in pixels, of the light's cells.
	cell int
	// flat is nil if there are no flats. Its cells are flatCells times as large.
	light, flat *veil.Plane
	// clipped is the part of the light that came from clipped pixels, on cells coarseCells times as large.
	clipped *veil.Plane
}

// A flat is smooth, and warnings need no detail, so their cells are these multiples of the light's.
const flatCells, coarseCells = 2, 8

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
			ch.veils.flat = veil.NewPlane(cellsOver(width, flatCells), cellsOver(height, flatCells))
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
	flatSolver := veil.NewSolver(cellsOver(width, flatCells), cellsOver(height, flatCells), cell*flatCells)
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
		flatSolver.SetProfile(glare.At)
		if err := errors.Join(solver.Solve(ctx, ch.veils.light), ch.unveilFlats(ctx, flatSolver)); err != nil {
			return err
		}
	}
	doubts.report(&c.Report)
	return nil
}

// unveilFlats turns the plane of the measured flat, if any, into that of its glare, and levels the flat again without it.
func (c *channel) unveilFlats(ctx context.Context, solver *veil.Solver) error {
	flat := c.veils.flat
	if flat == nil {
		return nil
	}
	if err := solver.Solve(ctx, flat); err != nil {
		return err
	}
	direct := 1 - flat.Row(flat.Height / 2)[flat.Width/2]
	c.flats.scaleTimes(float64(direct))
	flat.Scale(1 / direct)
	return nil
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
		r.flat = veil.NewReader(v.flat, v.cell*flatCells)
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
