package linear

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/warn"
)

// darks model what each pixel counts without light: an offset, and a current that grows with the exposure.
type darks struct {
	// exposures are the distinct exposures, ascending, and frames the darks taken at each.
	exposures []capture.Seconds
	frames    map[capture.Seconds][]*frame
	// blackLevel is the shoot's, if it states one.
	blackLevel *float64
	// A pixel of hotFrame is hot if it reaches hotLevel and stands hotExcess above a neighbour.
	hotFrame            *frame
	hotLevel, hotExcess float32
}

// term is one frame's share in a weighted sum.
type term struct {
	frame  *frame
	weight float32
}

// newDarks gathers the darks that name the filter or, if none does, all of them.
func newDarks(shoot *capture.Shoot, filter string, frames *frameSet) (*darks, error) {
	entries := shoot.FramesOf(capture.Dark, filter)
	if len(entries) == 0 {
		entries = slices.DeleteFunc(slices.Clone(shoot.Frames), func(f capture.Frame) bool { return f.Kind != capture.Dark })
	}
	if len(entries) == 0 {
		return &darks{blackLevel: shoot.BlackLevel}, nil
	}
	entries = frames.darksAtGainOf(frames.of(shoot.FramesOf(capture.Light, filter)[0]), entries)
	d := &darks{frames: map[capture.Seconds][]*frame{}}
	for _, entry := range entries {
		d.frames[entry.Exposure] = append(d.frames[entry.Exposure], frames.of(entry))
	}
	d.exposures = slices.Sorted(maps.Keys(d.frames))
	return d, d.findHotLevel(frames)
}

// findHotLevel sets the threshold for hot pixels from the noise of the longest dark.
func (d *darks) findHotLevel(frames *frameSet) error {
	const (
		rows, samplesInRow = 16, 128
		sigmas             = 10
		// minShare of the black level stands in for noise that averaging or rounding has hidden.
		minShare = 0.05
	)
	d.hotFrame = d.frames[d.exposures[len(d.exposures)-1]][0]
	w := frames.newWindow(1, 1)
	var counts []float32
	err := survey(0, frames.height, rows, func(y int) error {
		row := w.row(d.hotFrame, y)
		for x := 0; x < len(row); x += max(1, len(row)/samplesInRow) {
			counts = append(counts, row[x])
		}
		return w.err
	})
	median, sigma := robust.Spread(counts)
	if !d.hotFrame.Info().Float {
		sigma = max(sigma, 1)
	}
	d.hotExcess = float32(max(sigmas*sigma, minShare*median, math.SmallestNonzeroFloat32))
	d.hotLevel = float32(median) + d.hotExcess
	return err
}

// at returns the dark for an exposure: the line through the darks on either side of it, or through the nearest two.
func (d *darks) at(exposure capture.Seconds) []term {
	switch {
	case len(d.exposures) == 0:
		return nil
	case len(d.exposures) == 1:
		return d.mean(d.exposures[0], 1)
	}
	i, exact := slices.BinarySearch(d.exposures, exposure)
	if exact {
		return d.mean(exposure, 1)
	}
	i = min(max(i, 1), len(d.exposures)-1)
	short, long := d.exposures[i-1], d.exposures[i]
	if exposure > long {
		short = d.exposures[0] // extrapolation magnifies noise least from the two darks furthest apart
	}
	t := float32((exposure - short) / (long - short))
	return append(d.mean(short, 1-t), d.mean(long, t)...)
}

// black returns what stands in for darks where there are none: the frame's black level, the shoot's, or the header's.
func (d *darks) black(entry capture.Frame, f *frame) float32 {
	if len(d.exposures) > 0 {
		return 0
	}
	return float32(*cmp.Or(entry.BlackLevel, d.blackLevel, new(f.Info().BlackLevel)))
}

func (d *darks) mean(exposure capture.Seconds, weight float32) []term {
	var terms []term
	for _, f := range d.frames[exposure] {
		terms = append(terms, term{frame: f, weight: weight / float32(len(d.frames[exposure]))})
	}
	return terms
}

// doubts say why the darks may not suit a frame.
func (d *darks) doubts(entry capture.Frame) warn.List {
	switch {
	case len(d.exposures) > 1 && entry.Exposure == 0:
		return warn.List{warn.Caution("dark-exposure", "some frames have no exposure, so only the shortest dark was subtracted from them")}
	case len(d.exposures) == 1 && entry.Exposure > 0 && d.exposures[0] > 0 && math.Abs(float64(entry.Exposure/d.exposures[0])-1) > 0.1:
		return warn.List{warn.Caution("dark-exposure",
			"the darks all have one exposure, %g s, so dark current at other exposures is not corrected", d.exposures[0])}
	}
	return nil
}

// eachHot calls repair for the hot pixels of row y. A pixel in amplifier glow is not hot: its neighbours are as high.
func (d *darks) eachHot(w *window, y int, repair func(x, left, right int)) {
	if d.hotFrame == nil || w.width < 2 {
		return
	}
	row := w.row(d.hotFrame, y)
	for x := 0; ; x++ {
		x = kernel.NextOutside(row, x, -math.MaxFloat32, d.hotLevel)
		if x == len(row) {
			return
		}
		left, right := x-1, x+1
		if left < 0 {
			left = right
		} else if right == len(row) {
			right = left
		}
		if row[x]-min(row[left], row[right]) >= d.hotExcess {
			repair(x, left, right)
		}
	}
}
