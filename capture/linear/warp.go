package linear

import (
	"encoding/binary"
	"math"

	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
)

// chunkRows is the number of raw rows read at once when a frame is read from top to bottom.
const chunkRows = 8

// rowReader computes the aligned rows of all channels for one goroutine.
type rowReader struct {
	window *window
	warps  []*warp
	rows   [][]float32
	flags  []raster.Flags
}

func newRowReader(c *Channels) *rowReader {
	r := &rowReader{
		window: c.frames.newWindow(chunkRows, len(c.channels)+1),
		rows:   make([][]float32, len(c.channels)),
		flags:  make([]raster.Flags, c.Width),
	}
	r.window.streams = true
	for _, ch := range c.channels {
		r.warps = append(r.warps, newWarp(newChannelReader(ch, r.window)))
	}
	return r
}

func (r *rowReader) read(y int) error {
	clear(r.flags)
	for i, w := range r.warps {
		r.rows[i] = w.row(y, r.flags)
	}
	return r.window.err
}

// warp resamples a channel into the first filter's geometry. It keeps the source rows that one row of output crosses.
type warp struct {
	source        *channelReader
	width, height int
	ring          []*line
	ringRows      []int
	out, columns  []float32
	edge          [taps][taps]float32
}

// The width of the resampling kernel, and its taps before and after the pixel at or below a position.
const (
	taps       = kernel.Taps
	tapsBefore = taps/2 - 1
	tapsAfter  = taps / 2
)

func newWarp(source *channelReader) *warp {
	w := &warp{source: source, width: source.window.width, height: source.window.height}
	_, left := source.transform.Source(0, 0)
	_, right := source.transform.Source(float64(w.width), 0)
	for range int(math.Abs(right-left)) + taps + 2 {
		w.ring = append(w.ring, newLine(w.width))
		w.ringRows = append(w.ringRows, -1)
	}
	w.out = make([]float32, w.width)
	w.columns = make([]float32, w.width+taps)
	return w
}

// line returns source row y, or the nearest that there is.
func (w *warp) line(y int) *line {
	y = min(max(y, 0), w.height-1)
	slot := y % len(w.ring)
	if w.ringRows[slot] != y {
		w.source.read(y, w.ring[slot])
		w.ringRows[slot] = y
	}
	return w.ring[slot]
}

// row returns aligned row y and adds its flags to those given.
func (w *warp) row(y int, flags []raster.Flags) []float32 {
	transform := w.source.transform
	if transform.IsIdentity() {
		line := w.line(y)
		if line.dirty {
			addFlags(flags, line.flags)
		}
		return line.values
	}
	startX, startY := transform.Source(0, float64(y))
	nextX, nextY := transform.Source(1, float64(y))
	// Along the row, the source position drifts away from a whole-pixel shift by this much a pixel.
	driftX, driftY := nextX-startX-1, nextY-startY
	for x := 0; x < w.width; {
		sx, sy := startX+float64(x)*(1+driftX), startY+float64(x)*driftY
		ix, iy := int(math.Floor(sx)), int(math.Floor(sy))
		fx, fy := sx-float64(ix), sy-float64(iy)
		n := 1
		if ix >= tapsBefore && ix+tapsAfter < w.width {
			n = min(w.width-x, w.width-tapsAfter-ix, stepsWithinPixel(fx, driftX), stepsWithinPixel(fy, driftY))
			rows := w.inner(ix, iy, flags[x:x+n])
			kernel.Resample(w.out[x:x+n], w.columns, &rows, float32(fx), float32(driftX), float32(fy), float32(driftY))
		} else {
			rows := w.border(ix, iy, &flags[x])
			kernel.Resample(w.out[x:x+1], w.columns, &rows, float32(fx), 0, float32(fy), 0)
		}
		if n == 1 || iy < 0 || iy >= w.height-1 {
			w.flagOutside(flags[x:x+n], sx, 1+driftX, sy, driftY)
		}
		x += n
	}
	return w.out
}

// stepsWithinPixel returns how many of fraction, fraction + drift, ... stay from 0 to 1.
func stepsWithinPixel(fraction, drift float64) int {
	room := 1 - fraction
	if drift < 0 {
		room = fraction
	}
	if room >= math.Abs(drift)*raster.MaxSide {
		return raster.MaxSide
	}
	return int(room/math.Abs(drift)) + 1
}

// inner returns the source rows for a run of pixels that begins at ix, iy, and passes their flags on.
func (w *warp) inner(ix, iy int, flags []raster.Flags) (rows [taps][]float32) {
	for r := range rows {
		line := w.line(iy - tapsBefore + r)
		rows[r] = line.values[ix-tapsBefore:]
		for tap := 0; line.dirty && tap < taps; tap++ {
			addFlags(flags, line.flags[ix-tapsBefore+tap:])
		}
	}
	return rows
}

// border is inner for one pixel whose kernel reaches past the side of the frame, where the last column is repeated.
func (w *warp) border(ix, iy int, flags *raster.Flags) (rows [taps][]float32) {
	for r := range rows {
		line := w.line(iy - tapsBefore + r)
		rows[r] = w.edge[r][:]
		for tap := range taps {
			x := min(max(ix-tapsBefore+tap, 0), w.width-1)
			rows[r][tap] = line.values[x]
			*flags |= line.flags[x]
		}
	}
	return rows
}

// flagOutside flags the pixels of a run whose source position is on no pixel of the frame.
func (w *warp) flagOutside(flags []raster.Flags, sx, stepX, sy, stepY float64) {
	for i := range flags {
		x, y := sx+float64(i)*stepX, sy+float64(i)*stepY
		if x < -0.5 || y < -0.5 || x > float64(w.width)-0.5 || y > float64(w.height)-0.5 {
			flags[i] |= raster.Outside
		}
	}
}

// addFlags adds the flags of src to dst, eight pixels at a time.
func addFlags(dst, src []raster.Flags) {
	const word = 8
	for ; len(dst) >= word; dst, src = dst[word:], src[word:] {
		binary.NativeEndian.PutUint64(dst, binary.NativeEndian.Uint64(dst)|binary.NativeEndian.Uint64(src))
	}
	for i, f := range src[:len(dst)] {
		dst[i] |= f
	}
}
