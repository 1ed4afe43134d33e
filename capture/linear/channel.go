package linear

import (
	"fmt"
	"math"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// channel is one filter's frames.
type channel struct {
	darks  *darks
	lights *stack
	// flats is nil if there are none. Its times are scaled so that the merged flat is 1 at the centre.
	flats *stack
	// veils is nil if there is no glare to take away.
	veils     *veils
	transform align.Transform
	// blur is the variance, in squared pixels, that matches the channel's focus to the softest's.
	blur float64
}

// minFlat is the share of the centre's light below which a pixel is taken to see nothing.
const minFlat = 0.05

func newChannel(shoot *capture.Shoot, filter string, frames *frameSet, response curve, report *Report) (*channel, error) {
	darks, err := newDarks(shoot, filter, frames)
	if err != nil {
		return nil, err
	}
	lights, flats := shoot.FramesOf(capture.Light, filter), shoot.FramesOf(capture.Flat, filter)
	if len(flats) == 0 {
		flats = shoot.FramesOf(capture.Flat, "")
	}
	for _, entry := range slices.Concat(lights, flats) {
		report.add(darks.doubts(entry)...)
	}
	if darks.hotFrame == nil {
		addOnce(&report.Missing, "darks")
	}
	clip := clipLevel(report.Saturation)
	c := &channel{darks: darks, lights: newStack(lights, frames, darks, clip, response)}
	c.checkGains(report)
	if err := c.lights.dropDimFrames(frames, report); err != nil {
		return nil, err
	}
	if err := c.lights.checkMosaic(report); err != nil {
		return nil, err
	}
	if err := c.lights.checkLinear(frames, report); err != nil {
		return nil, err
	}
	if err := c.lights.measureTimes(frames, report); err != nil {
		return nil, err
	}
	if len(flats) == 0 {
		if slices.ContainsFunc(shoot.Frames, func(f capture.Frame) bool { return f.Kind == capture.Flat }) {
			report.add(warn.Serious("flat-missing", "filter %s has no flat though others have, so colours will drift towards the corners", filter))
		}
		addOnce(&report.Missing, "flats")
		return c, nil
	}
	c.flats = newStack(flats, frames, darks, clip, response)
	return c, c.levelFlats(frames)
}

func addOnce(list *[]string, item string) {
	if item != "" && !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}

// levelFlats scales the flat to 1 over the central fifth of the frame, and refuses one that is clipped or dark there.
func (c *channel) levelFlats(frames *frameSet) error {
	const (
		rows, samplesInRow = 16, 128
		maxClipped         = 0.02
		minSignalToNoise   = 5
	)
	r := newChannelReader(c, frames.newWindow(1, 1))
	line := newLine(frames.width)
	x0, x1 := frames.width*2/5, frames.width*3/5+1
	var levels []float32
	clipped := 0
	err := survey(frames.height*2/5, frames.height*3/5+1, rows, func(y int) error {
		line.reset()
		c.flats.row(r.window, y, line.values, &line.rowFlags, raster.Clipped, &r.scratch)
		for x := x0; x < x1; x += max(1, (x1-x0)/samplesInRow) {
			levels = append(levels, line.values[x])
			clipped += int(line.flags[x] / raster.Clipped)
		}
		return r.window.err
	})
	level, noise := robust.Spread(levels)
	path := c.flats.exposures[0].frame.path
	switch {
	case err != nil:
		return err
	case float64(clipped) > maxClipped*float64(len(levels)):
		return fmt.Errorf("%s: the flat is clipped: take it again with a shorter exposure", path)
	case level <= minSignalToNoise*noise:
		return fmt.Errorf("%s: the flat is dark or not even: take it again of an evenly lit surface", path)
	}
	c.flats.scaleTimes(level)
	return nil
}

// line is a row of one channel with its flags.
type line struct {
	values []float32
	rowFlags
}

func newLine(width int) *line {
	return &line{values: make([]float32, width), rowFlags: rowFlags{flags: make([]raster.Flags, width)}}
}

// part returns a line that shares columns left to right-1.
func (l *line) part(left, right int) line {
	return line{values: l.values[left:right], rowFlags: rowFlags{flags: l.flags[left:right]}}
}

// channelReader computes a channel's rows, before alignment, for one goroutine.
type channelReader struct {
	*channel
	window  *window
	flat    []float32
	scratch [2][]float32
	veil    *veilReader
	// shortcut is nil where there is none.
	shortcut *shortcut
}

func newChannelReader(c *channel, w *window) *channelReader {
	r := &channelReader{
		channel: c,
		window:  w,
		veil:    newVeilReader(c.veils, w.fullWidth),
		flat:    make([]float32, w.width),
		scratch: [2][]float32{make([]float32, w.width), make([]float32, w.width)},
	}
	if w.streams {
		r.shortcut = newShortcut(c, w.width)
	}
	return r
}

func (r *channelReader) read(y int, dst *line) {
	if r.shortcut != nil {
		r.shortcut.read(r, y, dst)
	} else {
		r.readGenerally(y, dst)
	}
}

func (r *channelReader) readGenerally(y int, dst *line) {
	dst.reset()
	r.flat = r.flat[:r.window.width]
	r.lights.row(r.window, y, dst.values, &dst.rowFlags, raster.Clipped, &r.scratch)
	unveil(dst.values, r.veil.light, r.window, y)
	if r.flats != nil {
		r.flats.row(r.window, y, r.flat, &dst.rowFlags, raster.Outside, &r.scratch)
		unveil(r.flat, r.veil.flat, r.window, y)
		for x := 0; ; x++ {
			x = kernel.NextOutside(r.flat, x, minFlat, math.MaxFloat32)
			if x == len(r.flat) {
				break
			}
			r.flat[x] = 1
			dst.add(x, raster.Outside)
		}
		kernel.Divide(dst.values, r.flat)
	}
	r.darks.eachHot(r.window, y, dst.repair)
}

// repair mends a hot pixel. Its dark has been subtracted, so its own value is kept if it lies between its neighbours',
// which preserves edges. If it clipped on its own, it takes their mean.
func (l *line) repair(x, left, right int) {
	a, b := l.values[left], l.values[right]
	switch {
	case l.flags[left]|l.flags[right] != 0:
	case l.flags[x] != 0:
		l.values[x], l.flags[x] = (a+b)/2, 0
	default:
		l.values[x] = min(max(l.values[x], min(a, b)), max(a, b))
	}
}
