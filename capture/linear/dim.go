package linear

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/warn"
)

// minSignal returns the least signal that rounding and an error in the black level do not spoil, in counts.
func (s *stack) minSignal() float64 {
	const minCounts, minShareOfRange = 12, 0.002
	info := s.exposures[0].frame.Info()
	switch {
	case s.clip == clipLevel(0):
		return 0
	case info.Float:
		return minShareOfRange * float64(s.clip)
	}
	return max(minCounts, minShareOfRange*float64(s.clip))
}

// dropDimFrames takes out of a bracket the frames that are nearly black beside the others, unless one holds a highlight
// that clips in the next.
func (s *stack) dropDimFrames(frames *frameSet, report *Report) error {
	if len(s.exposures) == 1 {
		return nil
	}
	if err := s.findLevels(frames); err != nil {
		return err
	}
	const clearlyDimmer = 0.25
	brightest := slices.MaxFunc(s.exposures, func(a, b exposure) int { return cmp.Compare(a.level, b.level) })
	dim := min(max(s.minSignal(), 1e-4*brightest.level), clearlyDimmer*brightest.level)
	var kept []exposure
	var dropped []string
	for _, e := range slices.Backward(s.exposures) {
		needed := e.level >= dim || brightest.level <= 0
		if !needed && len(kept) > 0 {
			var err error
			if needed, err = s.holdsHighlight(frames, e, kept[0]); err != nil {
				return err
			}
		}
		if needed {
			kept = slices.Insert(kept, 0, e)
		} else {
			dropped = slices.Insert(dropped, 0, e.frame.path)
		}
	}
	if dropped != nil {
		report.add(warn.Note("frames-dim", "these frames are nearly black, and are left out: %s", strings.Join(dropped, ", ")))
	}
	s.exposures = kept
	return nil
}

func (s *stack) findLevels(frames *frameSet) error {
	const brightQuantile, samplesInRow = 0.99, 256
	w := frames.newWindow(1, 1)
	row := make([]float32, frames.width)
	for i, e := range s.exposures {
		var signals []float32
		err := survey(0, frames.height, surveyRows, func(y int) error {
			s.signal(w, e, y, row, 1)
			for x := 0; x < len(row); x += max(1, len(row)/samplesInRow) {
				signals = append(signals, row[x])
			}
			return w.err
		})
		if err != nil {
			return err
		}
		s.exposures[i].level = robust.QuantileInPlace(signals, brightQuantile)
	}
	return nil
}

// holdsHighlight reports whether a frame has a signal at any pixel that clips in a longer one.
func (s *stack) holdsHighlight(frames *frameSet, short, long exposure) (bool, error) {
	w := frames.newWindow(chunkRows, 1)
	signal := make([]float32, frames.width)
	var clipped []int
	// What just clips in the longer frame is this high in the shorter, give or take a black level.
	least := float32(min(s.minSignal(), 0.5*float64(s.clip)*short.time/long.time))
	for y := range frames.height {
		clipped = clipped[:0]
		s.eachClipped(w.row(long.frame, y), func(x int) { clipped = append(clipped, x) })
		if len(clipped) == 0 {
			continue
		}
		s.signal(w, short, y, signal, 1)
		if slices.ContainsFunc(clipped, func(x int) bool { return signal[x] >= least }) {
			return true, w.err
		}
	}
	return false, w.err
}
