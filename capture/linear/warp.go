package linear

import (
	"encoding/binary"
	"math"

	"github.com/tristim/tristim/capture/align"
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

// newBareReader returns a reader without its warps.
func newBareReader(c *Channels) *rowReader {
	return &rowReader{
		window: c.frames.newWindow(chunkRows, len(c.channels)+1),
		rows:   make([][]float32, len(c.channels)),
		flags:  make([]raster.Flags, c.Width),
	}
}

func newRowReader(c *Channels) *rowReader {
	r := newBareReader(c)
	r.window.streams = true
	for _, ch := range c.channels {
		r.warps = append(r.warps, newWarp(ch, newChannelReader(ch, r.window), c.Width, c.Height))
	}
	return r
}

func (r *rowReader) eachRow(y0, y1 int, use RowFunc) error {
	for y := y0; y < y1; y++ {
		clear(r.flags)
		for i, w := range r.warps {
			r.rows[i] = w.row(y, r.flags)
		}
		if r.window.err != nil {
			return r.window.err
		}
		use(y, r.rows, r.flags)
	}
	return nil
}

// warp resamples a channel into the first filter's geometry. It keeps the source rows that one row of output crosses.
type warp struct {
	*lineRing
	transform align.Transform
	width     int
	// left and right bound the columns that are computed.
	left, right int
	// straightRun is the number of pixels along which the transform is as good as straight.
	straightRun  int
	out, columns []float32
	edge         [taps][taps]float32
}

// The width of the resampling kernel, and its taps before and after the pixel at or below a position.
const (
	taps       = kernel.Taps
	tapsBefore = taps/2 - 1
	tapsAfter  = taps / 2
)

func newWarp(channel *channel, source lineReader, width, height int) *warp {
	if channel.blur > 0 {
		source = newBlurred(source, width, height, channel.blur)
	}
	rise, straightRun := surveyTransform(channel.transform, width, height)
	return &warp{
		lineRing:    newLineRing(source, width, height, rise+taps+2),
		transform:   channel.transform,
		width:       width,
		right:       width,
		straightRun: straightRun,
		out:         make([]float32, width),
		columns:     make([]float32, width+taps),
	}
}

// surveyTransform returns the most source rows by which an output row rises or falls,
// and the length of the chords that stay within maxSag pixels of its path.
func surveyTransform(t align.Transform, width, height int) (rise, straightRun int) {
	const steps, maxSag = 16, 0.004
	step := float64(width) / steps
	var maxRise, maxCurvature float64
	for row := range steps + 1 {
		y := float64(height) * float64(row) / steps
		lowest, highest := math.Inf(1), math.Inf(-1)
		for column := range steps + 1 {
			x := step * float64(column)
			beforeX, beforeY := t.Source(x-1, y)
			sx, sy := t.Source(x, y)
			afterX, afterY := t.Source(x+1, y)
			lowest = min(lowest, sy)
			highest = max(highest, sy)
			maxCurvature = max(maxCurvature, math.Hypot(beforeX+afterX-2*sx, beforeY+afterY-2*sy))
		}
		maxRise = max(maxRise, highest-lowest)
	}
	return int(maxRise), int(max(min(math.Sqrt(8*maxSag/maxCurvature), float64(width)), 1))
}

// row returns aligned row y and adds its flags to those given.
func (w *warp) row(y int, flags []raster.Flags) []float32 {
	if w.transform.IsIdentity() {
		line := w.line(y)
		if line.dirty {
			addFlags(flags, line.flags)
		}
		return line.values
	}
	startX, startY := w.transform.Source(float64(w.left), float64(y))
	for x0 := w.left; x0 < w.right; x0 += w.straightRun {
		x1 := min(x0+w.straightRun, w.right)
		endX, endY := w.transform.Source(float64(x1), float64(y))
		length := float64(x1 - x0)
		w.chord(x0, x1, flags, raster.Point{startX, startY}, (endX-startX)/length-1, (endY-startY)/length)
		startX, startY = endX, endY
	}
	return w.out
}

// chord computes pixels x0 to x1-1 of a row, whose source is a straight line from start.
// Along it, the position drifts away from a whole-pixel shift by driftX and driftY a pixel.
func (w *warp) chord(x0, x1 int, flags []raster.Flags, start raster.Point, driftX, driftY float64) {
	for x := x0; x < x1; {
		sx, sy := start[0]+float64(x-x0)*(1+driftX), start[1]+float64(x-x0)*driftY
		ix, iy := int(math.Floor(sx)), int(math.Floor(sy))
		fx, fy := sx-float64(ix), sy-float64(iy)
		var n int
		if ix >= tapsBefore && ix+tapsAfter < w.width {
			n = min(x1-x, w.width-tapsAfter-ix, stepsWithinPixel(fx, driftX), stepsWithinPixel(fy, driftY))
			rows := w.inner(ix, iy, flags[x:x+n])
			kernel.Resample(w.out[x:x+n], w.columns, &rows, float32(fx), float32(driftX), float32(fy), float32(driftY))
		} else {
			rows, seen := w.border(ix, iy)
			kernel.Resample(w.out[x:x+1], w.columns, &rows, float32(fx), 0, float32(fy), 0)
			n = min(x1-x, w.stepsBeyondSide(ix))
			for i := range n {
				w.out[x+i] = w.out[x]
				flags[x+i] |= seen
			}
		}
		if ix < tapsBefore || ix+tapsAfter >= w.width || iy < 0 || iy >= w.height-1 {
			w.flagOutside(flags[x:x+n], sx, 1+driftX, sy, driftY)
		}
		x += n
	}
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
func (w *warp) border(ix, iy int) (rows [taps][]float32, flags raster.Flags) {
	for r := range rows {
		line := w.line(iy - tapsBefore + r)
		rows[r] = w.edge[r][:]
		for tap := range taps {
			x := min(max(ix-tapsBefore+tap, 0), w.width-1)
			rows[r][tap] = line.values[x]
			flags |= line.flags[x]
		}
	}
	return rows, flags
}

// stepsBeyondSide returns how many pixels from ix on, and at least one, see only the repeated column, and so are alike.
func (w *warp) stepsBeyondSide(ix int) int {
	if ix-tapsBefore >= w.width-1 {
		return w.width
	}
	return max(-ix-tapsAfter, 1)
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
