package linear

import (
	"math"

	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/warn"
)

// measureTimes replaces the nominal times with ones whose ratios are those of the frames themselves, because
// shutters err. Their geometric mean stays as it was, so that the errors of the separate frames average out.
func (s *stack) measureTimes(frames *frameSet, report *Report) error {
	// A shutter that is out by more than this factor is more likely a slip in the manifest.
	const maxShutterError = 1.25
	nominal := s.times()
	var logError float64
	for i := 1; i < len(s.exposures); i++ {
		short, long := s.exposures[i-1], s.exposures[i]
		stated := nominal[i] / nominal[i-1]
		ratio, err := s.measureRatio(frames, short, long)
		switch {
		case err != nil:
			return err
		case ratio == 0:
			ratio = stated
			report.add(warn.Note("exposure-unchecked",
				"%s and %s have too few well-exposed pixels in common to check their exposures, so the stated ones are used",
				short.frame.path, long.frame.path))
		case ratio > stated*maxShutterError || ratio < stated/maxShutterError:
			report.add(warn.Serious("exposure-ratio",
				"%s has %.3g times the exposure of %s, not the stated %.3g: check the exposures, the darks and the lamp",
				long.frame.path, ratio, short.frame.path, stated))
		}
		s.exposures[i].time = s.exposures[i-1].time * ratio
		logError += math.Log(s.exposures[i].time / nominal[i])
	}
	s.scaleTimes(math.Exp(-logError / float64(len(nominal))))
	return nil
}

// measureRatio returns the ratio of two exposures' signals, or 0 if too few pixels are good in both.
// It is the median, over rows, of the ratio of sums, so that neither noise nor something that moved biases it.
func (s *stack) measureRatio(frames *frameSet, short, long exposure) (float64, error) {
	const (
		maxLevel       = 0.9  // of the clipping level, above which sensors bend
		minLevel       = 0.05 // of the brightest good pixel in the survey
		minPixelsInRow = 16
	)
	type pair struct{ short, long float32 }
	var rows [][]pair
	var brightest float32
	w := frames.newWindow(1, 1)
	a := make([]float32, frames.width)
	b := make([]float32, frames.width)
	err := survey(0, frames.height, surveyRows, func(y int) error {
		s.signal(w, short, y, a, 1)
		s.signal(w, long, y, b, 1)
		var row []pair
		rawShort := w.row(short.frame, y)
		for x, count := range w.row(long.frame, y) {
			if max(count, rawShort[x]) < maxLevel*s.clip {
				row = append(row, pair{short: a[x], long: b[x]})
				brightest = max(brightest, b[x])
			}
		}
		rows = append(rows, row)
		return w.err
	})
	var ratios []float64
	for _, row := range rows {
		var sumShort, sumLong float64
		pixels := 0
		for _, p := range row {
			if p.long > minLevel*brightest {
				sumShort += float64(p.short)
				sumLong += float64(p.long)
				pixels++
			}
		}
		if pixels >= minPixelsInRow && sumShort > 0 {
			ratios = append(ratios, sumLong/sumShort)
		}
	}
	return robust.Median(ratios), err
}
