package linear

import (
	"fmt"
	"math"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/warn"
)

// checkLinear warns, once a shoot for each sign, of frames that look gamma-encoded.
// The stack's times must still be the stated ones.
func (s *stack) checkLinear(frames *frameSet, report *Report) error {
	const advice = "colours from such frames are wrong; save the camera's linear counts, with gamma off"
	for i, e := range s.exposures {
		tag := e.frame.Info().ToneCurve()
		if tag != "" {
			report.warnOnce(warn.Serious("gamma-tag", "the frames look gamma-encoded (%s %s): %s", e.frame.path, tag, advice))
		}
		if i == 0 {
			continue
		}
		short := s.exposures[i-1]
		dim, bright, err := s.ratiosByLevel(frames, short, e)
		if err != nil {
			return err
		}
		sign := bracketSign(e.time/short.time, dim, bright)
		if sign != "" {
			report.warnOnce(warn.Serious("gamma-bracket",
				"the frames look gamma-encoded, or their black level is wrong (the ratio of %s to %s %s): %s",
				e.frame.path, short.frame.path, sign, advice))
		}
	}
	return nil
}

// checkMosaic warns, once a shoot, of a frame that says it is a colour sensor's mosaic, or looks like one.
func (s *stack) checkMosaic(report *Report) error {
	f := s.exposures[len(s.exposures)/2].frame
	if f.Info().Mosaic {
		report.warnOnce(warn.Serious("mosaic", "%s says that it is a colour sensor's mosaic, but is read as monochrome: "+
			"that is right only if the sensor's colour filters have been removed; tristim import bins it into its colours", f.path))
		return nil
	}
	warnings, err := capture.CheckMosaic(f.path, f.File)
	for _, w := range warnings {
		report.warnOnce(w)
	}
	return err
}

// warnOnce adds a warning unless the report has one of its code.
func (r *Report) warnOnce(w warn.Warning) {
	if !slices.ContainsFunc(r.WarningDetails, func(held warn.Warning) bool { return held.Code == w.Code }) {
		r.add(w)
	}
}

// bracketSign says how the ratios of two exposures' dim and bright pixels betray a tone curve, or returns "".
// A ratio of 0 is unknown.
func bracketSign(stated, dim, bright float64) string {
	const (
		minStep            = 1.5
		maxDrift           = 1.1
		minPower, maxPower = 0.3, 0.7 // gammas of about 3 and 1.4
	)
	if stated < minStep || bright == 0 {
		return ""
	}
	power := math.Log(bright) / math.Log(stated)
	if power > minPower && power < maxPower {
		return fmt.Sprintf("is %.3g, the stated %.3g to the power %.2f", bright, stated, power)
	}
	if dim > 0 && max(dim/bright, bright/dim) > maxDrift {
		return fmt.Sprintf("is %.3g in dim pixels but %.3g in bright ones", dim, bright)
	}
	return ""
}

// ratiosByLevel returns the ratio of two exposures' signals among their dim and their bright unclipped pixels.
func (s *stack) ratiosByLevel(frames *frameSet, short, long exposure) (dim, bright float64, err error) {
	const (
		maxLevel     = 0.9 // of the clipping level, above which sensors bend
		samplesInRow = 256
	)
	var shorts, longs []float64
	w := frames.newWindow(1, 1)
	a := make([]float32, frames.width)
	b := make([]float32, frames.width)
	err = survey(0, frames.height, surveyRows, func(y int) error {
		s.signal(w, short, y, a, 1)
		s.signal(w, long, y, b, 1)
		raw := w.row(long.frame, y)
		for x := 0; x < len(raw); x += max(1, len(raw)/samplesInRow) {
			if raw[x] < maxLevel*s.clip && b[x] > 0 {
				shorts = append(shorts, float64(a[x]))
				longs = append(longs, float64(b[x]))
			}
		}
		return w.err
	})
	if err != nil || len(longs) == 0 {
		return 0, 0, err
	}
	top := robust.Quantile(slices.Clone(longs), 0.99)
	return ratioWithin(shorts, longs, 0.05*top, 0.3*top), ratioWithin(shorts, longs, 0.6*top, top), nil
}

// ratioWithin returns the median ratio of the pixels whose long signal lies in a range, or 0 if they are few or noisy.
func ratioWithin(shorts, longs []float64, low, high float64) float64 {
	const minPixels, maxScatter = 100, 0.2
	var shares []float32
	for i, long := range longs {
		if long >= low && long <= high {
			shares = append(shares, float32(shorts[i]/long))
		}
	}
	if len(shares) < minPixels {
		return 0
	}
	median, sigma := robust.Spread(shares)
	if sigma >= maxScatter*median {
		return 0
	}
	return 1 / median
}
