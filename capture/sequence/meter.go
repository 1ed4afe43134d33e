package sequence

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/raster"
)

// histogram counts pixels by their value.
type histogram struct {
	counts     []int
	total      int
	saturation uint16
}

// newHistogram takes the lower of each two neighbouring pixels in a region, so that hot pixels do not count.
func newHistogram(frame *devices.Frame, region raster.Region) histogram {
	const maxRows = 1024
	h := histogram{counts: make([]int, int(frame.Saturation)+1), saturation: frame.Saturation}
	x0, y0, x1, y1 := region.Edges()
	for y := y0; y < y1; y += (y1 - y0 + maxRows - 1) / maxRows {
		row := frame.Pix[y*frame.Width:][x0:x1]
		for x := 0; x < len(row); x += 2 {
			h.counts[min(row[x], row[max(min(x+1, len(row)-1), 0)], frame.Saturation)]++
			h.total++
		}
	}
	return h
}

func whole(frame *devices.Frame) raster.Region { return raster.Region{0, 0, frame.Width, frame.Height} }

// count returns the value that the share q of the pixels do not exceed.
func (h histogram) count(q float64) float64 {
	seen := 0
	for value, n := range h.counts {
		seen += n
		if float64(seen) >= q*float64(h.total) && seen > 0 {
			return float64(value)
		}
	}
	return float64(h.saturation)
}

// level is count on a scale from 0 at black to 1 at saturation.
func (h histogram) level(q, black float64) float64 {
	return (h.count(q) - black) / (float64(h.saturation) - black)
}

// Levels, as shares of the sensor's range.
const (
	aimedLevel                 = 0.72
	minGoodLevel, maxGoodLevel = 0.5, 0.88
	clippedLevel, noiseLevel   = 0.97, 0.005
)

// Quantiles that stand for the brightest part of the plate, and of whatever in a scene is of interest.
const plateQuantile, highlightQuantile = 0.99, 0.9999

// meter finds an exposure for whatever the camera sees.
type meter struct {
	rig *Rig
	// black is the count of an unexposed pixel, and longest the longest exposure allowed.
	black   float64
	longest time.Duration
	// region is the plate, if there is one.
	region *raster.Region
	// quantile stands for the brightest part of a frame without a plate; 0 is highlightQuantile.
	quantile float64
}

// expose returns a well-exposed frame, starting its search at guess. If the light is too dim for that,
// it returns the longest exposure allowed, provided that it shows something.
func (m meter) expose(ctx context.Context, guess time.Duration) (*devices.Frame, error) {
	const (
		attempts        = 12
		factorIfClipped = 1.0 / 6
		maxFactor       = 30
		minUsableLevel  = 0.02
	)
	exposure := m.rig.limit(guess, m.longest)
	var unclipped *devices.Frame
	for range attempts {
		frame, err := m.rig.Camera.Capture(ctx, exposure)
		if err != nil {
			return nil, err
		}
		level, err := m.level(frame)
		if err != nil || level >= minGoodLevel && level <= maxGoodLevel {
			return frame, err
		}
		factor := factorIfClipped
		if level < clippedLevel {
			factor = aimedLevel / max(level, aimedLevel/maxFactor)
			unclipped = frame
		}
		next := m.rig.limit(time.Duration(factor*float64(frame.Exposure)), m.longest)
		switch {
		case next != exposure:
			exposure = next
		case level >= clippedLevel:
			return nil, fmt.Errorf("it clips at the shortest exposure, %v: stop the lens down or dim the light", exposure)
		case level < minUsableLevel:
			return nil, fmt.Errorf("it is black at the longest exposure allowed, %v: check the lens cap, the lamp and the plate's region", exposure)
		default:
			return frame, nil
		}
	}
	if unclipped == nil {
		return nil, fmt.Errorf("it still clips at %v: stop the lens down or dim the light", exposure.Round(time.Microsecond))
	}
	return unclipped, nil // a shutter with coarse steps may have none in the good range
}

func (m meter) level(frame *devices.Frame) (float64, error) {
	if m.region == nil {
		return newHistogram(frame, whole(frame)).level(cmp.Or(m.quantile, highlightQuantile), m.black), nil
	}
	if err := m.region.Check(frame.Width, frame.Height); err != nil {
		return 0, fmt.Errorf("the white plate's %w", err)
	}
	return newHistogram(frame, *m.region).level(plateQuantile, m.black), nil
}

// Brackets are bracketStep apart. At most maxShorter shorter and maxLonger longer ones are added.
const bracketStep, maxShorter, maxLonger = 4, 5, 2

// shadowShare of the pixels must be lost in noise to call for a longer exposure.
const shadowShare = 0.05

// bracket adds shorter exposures while the highlights clip, and longer ones while the shadows are lost in noise.
// keep receives each new frame. It reports whether the highlights still clip.
func (m meter) bracket(ctx context.Context, base *devices.Frame, keep func(*devices.Frame) error) (clips bool, err error) {
	extend := func(maxAdded int, factor float64, wanted func(histogram) bool) (bool, error) {
		frame := base
		for added := 0; wanted(newHistogram(frame, whole(frame))); added++ {
			next := m.rig.limit(time.Duration(factor*float64(frame.Exposure)), m.longest)
			if added == maxAdded || max(next, frame.Exposure) < min(next, frame.Exposure)*3/2 {
				return true, nil
			}
			frame, err = m.rig.Camera.Capture(ctx, next)
			if err == nil {
				err = keep(frame)
			}
			if err != nil {
				return false, err
			}
		}
		return false, nil
	}
	clips, err = extend(maxShorter, 1.0/bracketStep, func(h histogram) bool { return h.level(highlightQuantile, m.black) >= clippedLevel })
	if err == nil {
		_, err = extend(maxLonger, bracketStep, func(h histogram) bool { return h.level(shadowShare, m.black) < noiseLevel })
	}
	return clips, err
}
