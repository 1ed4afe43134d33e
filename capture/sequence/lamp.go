package sequence

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/warn"
)

// lampBrackets are the exposures of a lamp shoot, as multiples of the one at which the lamp is just unclipped.
var lampBrackets = []int{1, 4, 16, 64, 256, 512}

// lampQuantile stands for the lamp, which may cover very few of the pixels.
const lampQuantile = 0.99999

// lampSteps take the darks last, when the exposures that they must span are known.
func (s *session) lampSteps() []step {
	steps := append([]step{{name: "flats", do: s.flats}}, s.filterSteps(s.lampLights)...)
	return append(steps, step{name: "darks", do: s.lampDarks})
}

// lampLights takes the frames of the lamp through one filter.
func (s *session) lampLights(ctx context.Context, index int) error {
	// Below this range of exposures, the halo far from the lamp is mostly noise.
	const minGoodRange = 128
	s.shoot.Align = new(false) // a lamp has nothing to align on, and each filter is measured alone
	if err := s.beginFilter(ctx, index); err != nil {
		return err
	}
	m := s.meter(nil)
	m.quantile = lampQuantile
	frame, err := m.expose(ctx, s.FirstExposure)
	if err != nil {
		return fmt.Errorf("the lamp: %w", err)
	}
	if err := checkLamp(frame); err != nil {
		return err
	}
	s.FirstExposure = frame.Exposure
	if err := s.keepLights(ctx, index, frame); err != nil {
		return err
	}
	for _, factor := range lampBrackets[1:] {
		next := s.rig.limit(time.Duration(factor)*s.FirstExposure, s.MaxExposure)
		if next < frame.Exposure*5/4 {
			break
		}
		if frame, err = s.rig.Camera.Capture(ctx, next); err != nil {
			return err
		}
		if err := s.keepLights(ctx, index, frame); err != nil {
			return err
		}
	}
	if reached := frame.Exposure.Seconds() / s.FirstExposure.Seconds(); reached < minGoodRange {
		s.warn(warn.Caution("lamp-dim", "through filter %s the longest exposure is only %.0f times the lamp's own, "+
			"so faint glare is lost in noise: use a brighter lamp, or raise shoot.max_exposure", s.rig.Filters[index].Name, reached))
	}
	return nil
}

// checkLamp refuses a well-exposed frame that is not of one small bright thing in the dark.
func checkLamp(frame *devices.Frame) error {
	const (
		maxLampShare = 0.05 // of the pixels
		maxRoomLevel = 0.05 // of the lamp's
	)
	h := newHistogram(frame, whole(frame))
	black := h.count(maxLampShare)
	if room, lamp := h.count(1-maxLampShare)-black, h.count(lampQuantile)-black; room >= maxRoomLevel*lamp {
		return errors.New("the view is not of a small lamp in the dark: uncap the lens, switch the lamp on and every other light off, " +
			"and let the lamp fill less than a twentieth of the picture")
	}
	return nil
}

// lampDarks takes darks at the shortest and the longest exposure of the shoot. Stored ones will not do, because
// a change in the dark current since they were taken would be read as glare.
func (s *session) lampDarks(ctx context.Context) error {
	const maxStrayLevel = 0.2 // of the range, in the shortest dark
	s.dropFrames(func(f capture.Frame) bool { return f.Kind == capture.Dark })
	shortest, longest := s.shoot.Frames[0].Exposure, s.shoot.Frames[0].Exposure
	for _, frame := range s.shoot.Frames {
		shortest, longest = min(shortest, frame.Exposure), max(longest, frame.Exposure)
	}
	if err := Confirm(ctx, s.rig.Operator, CapLens, "Cap the lens."); err != nil {
		return err
	}
	for i, exposure := range []capture.Seconds{shortest, longest} {
		first, median, err := s.captureDark(ctx, exposure.Duration(), i == 0)
		if err != nil {
			return err
		}
		if i == 0 && newHistogram(first, whole(first)).level(lampQuantile, median) > maxStrayLevel {
			return errors.New("the dark frame shows the lamp: cap the lens")
		}
		entry := capture.Frame{File: fmt.Sprintf("dark%d.tif", i+1), Kind: capture.Dark, Exposure: capture.Seconds(first.Exposure.Seconds())}
		if err := s.writeMean(ctx, s.shoot.Path(entry.File), first); err != nil {
			return err
		}
		s.shoot.Frames = append(s.shoot.Frames, entry)
	}
	s.DarkTime = time.Now().UTC()
	return nil
}
