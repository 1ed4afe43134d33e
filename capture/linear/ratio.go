package linear

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/warn"
)

// measureTimes replaces the nominal times with ones whose ratios are those of the frames themselves, because
// shutters err. The geometric mean of the well-exposed frames' times stays as it was, so that their errors average out.
func (s *stack) measureTimes(frames *frameSet, report *Report) error {
	// A ratio that is out by more than this factor is no shutter's error, and is not used.
	const maxShutterError = 1.25
	if len(s.exposures) == 1 {
		return nil
	}
	nominal := s.times()
	logErrors := make([]float64, len(nominal))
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
			ratio = stated
		}
		s.exposures[i].time = s.exposures[i-1].time * ratio
		logErrors[i] = math.Log(s.exposures[i].time / nominal[i])
	}
	s.scaleTimes(math.Exp(-stat.Mean(logErrors, s.exposureWeights())))
	return nil
}

// exposureWeights are 1 for each well-exposed frame, and fall off for dimmer ones, which an error in the black level biases.
func (s *stack) exposureWeights() []float64 {
	const wellExposedShare, wellExposedSignals = 0.05, 5
	var brightest float64
	for _, e := range s.exposures {
		brightest = max(brightest, e.level)
	}
	if brightest == 0 {
		return nil
	}
	wellExposed := min(brightest, max(wellExposedShare*brightest, wellExposedSignals*s.minSignal()))
	weights := make([]float64, len(s.exposures))
	for i, e := range s.exposures {
		share := min(max(e.level, 0)/wellExposed, 1)
		weights[i] = share * share
	}
	return weights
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
	minMeanSignal := s.minSignal() / 2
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
		if pixels >= minPixelsInRow && sumShort > 0 && sumShort >= minMeanSignal*float64(pixels) {
			ratios = append(ratios, sumLong/sumShort)
		}
	}
	return robust.Median(ratios), err
}
