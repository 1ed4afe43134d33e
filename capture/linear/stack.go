package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
)

// stack merges frames of one subject: the sum of their signals over the sum of their times, which is the
// best estimate under shot noise. Each pixel leaves out the frames in which it clipped.
type stack struct {
	// exposures are sorted, shortest first.
	exposures []exposure
	clip      float32
	response  curve
}

type exposure struct {
	frame *frame
	time  float64
	dark  []term
	black float32
	// level is the signal of the frame's bright parts, in counts. It is set only in a bracket of lights.
	level float64
}

func newStack(entries []capture.Frame, frames *frameSet, darks *darks, clip float32, response curve) *stack {
	s := &stack{clip: clip, response: response}
	for _, entry := range entries {
		dark := darks.at(entry.Exposure)
		if entry.Exposure == 0 && len(darks.exposures) > 0 {
			dark = darks.at(darks.exposures[0])
		}
		f := frames.of(entry)
		s.exposures = append(s.exposures, exposure{
			frame: f,
			time:  cmp.Or(float64(entry.Exposure), 1) * f.amplification,
			dark:  dark,
			black: darks.black(entry, f),
		})
	}
	slices.SortStableFunc(s.exposures, func(a, b exposure) int { return cmp.Compare(a.time, b.time) })
	return s
}

func (s *stack) times() []float64 {
	times := make([]float64, len(s.exposures))
	for i, e := range s.exposures {
		times[i] = e.time
	}
	return times
}

// scaleTimes multiplies every time by k.
func (s *stack) scaleTimes(k float64) {
	for i := range s.exposures {
		s.exposures[i].time *= k
	}
}

// signal sets dst to k times row y of one exposure, less its dark and made linear.
func (s *stack) signal(w *window, e exposure, y int, dst []float32, k float32) {
	const usualTerms = 3
	rows := make([][]float32, 0, usualTerms)
	weights := make([]float32, 0, usualTerms)
	rows = append(rows, w.row(e.frame, y))
	weights = append(weights, k)
	for _, t := range e.dark {
		rows = append(rows, w.row(t.frame, y))
		weights = append(weights, -k*t.weight)
	}
	kernel.Mix(dst, rows, weights, -k*e.black)
	if s.response.perCount > 0 {
		s.response.Apply(dst, s.response.perCount/k)
	}
}

// row sets dst to the merged row y in counts a second. A pixel that clipped in every frame
// takes the shortest frame's value, and flag is added to its flags. scratch is two rows.
func (s *stack) row(w *window, y int, dst []float32, flags *rowFlags, flag raster.Flags, scratch *[2][]float32) {
	shortest := s.exposures[0]
	if len(s.exposures) == 1 {
		s.signal(w, shortest, y, dst, float32(1/shortest.time))
		s.eachClipped(w.row(shortest.frame, y), func(x int) { flags.add(x, flag) })
		return
	}
	signal, times := scratch[0][:len(dst)], scratch[1][:len(dst)]
	clear(dst)
	clear(times)
	for _, e := range slices.Backward(s.exposures) {
		s.signal(w, e, y, signal, 1)
		kernel.AddUnclipped(dst, times, signal, w.row(e.frame, y), float32(e.time), s.clip)
	}
	s.eachClipped(w.row(shortest.frame, y), func(x int) {
		if times[x] == 0 {
			dst[x], times[x] = signal[x], float32(shortest.time)
			flags.add(x, flag)
		}
	})
	kernel.Divide(dst, times)
}

func (s *stack) eachClipped(raw []float32, use func(x int)) {
	for x := 0; x < len(raw); x++ {
		for x = kernel.NextOutside(raw, x, -math.MaxFloat32, s.clip); x < len(raw) && raw[x] >= s.clip; x++ {
			use(x)
		}
	}
}

// rowFlags are the flags of one row. Most rows have none, and dirty is then false.
type rowFlags struct {
	flags []raster.Flags
	dirty bool
}

func (f *rowFlags) add(x int, flag raster.Flags) {
	f.flags[x] |= flag
	f.dirty = true
}

func (f *rowFlags) reset() {
	if f.dirty {
		clear(f.flags)
		f.dirty = false
	}
}
