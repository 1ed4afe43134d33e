package sequence

import (
	"context"
	"fmt"
	"regexp"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/raster/tiff"
	"github.com/tristim/tristim/warn"
)

var unsafeInFileName = regexp.MustCompile(`[^\pL\pN.-]+`)

// beginFilter gets the scene and the wheel ready for a filter's frames.
func (s *session) beginFilter(ctx context.Context, index int) error {
	filter := s.rig.Filters[index]
	s.dropFrames(func(f capture.Frame) bool { return f.Kind == capture.Light && f.Filter == filter.Name })
	if err := s.showScene(ctx); err != nil {
		return err
	}
	return s.rig.Wheel.Move(ctx, filter.Slot)
}

// lights takes the frames of the scene through one filter.
func (s *session) lights(ctx context.Context, index int) error {
	filter := s.rig.Filters[index]
	if err := s.beginFilter(ctx, index); err != nil {
		return err
	}
	m := s.meter(s.Plate)
	base, err := m.expose(ctx, s.FirstExposure)
	if err != nil {
		return err
	}
	if err := s.checkWheelTurned(filter.Name, newThumbnail(base, s.Black)); err != nil {
		return err
	}
	s.FirstExposure = base.Exposure
	keep := func(frame *devices.Frame) error { return s.keepLights(ctx, index, frame) }
	if err := keep(base); err != nil {
		return err
	}
	clips := newHistogram(base, whole(base)).level(highlightQuantile, s.Black) >= clippedLevel
	if s.Brackets {
		clips, err = m.bracket(ctx, base, keep)
	}
	if clips {
		s.warn(warn.Caution("highlights-clip", "highlights clip through filter %s even in the shortest exposure", filter.Name))
	}
	return err
}

func (s *session) checkWheelTurned(filter string, now thumbnail) error {
	for other, earlier := range s.seen {
		if !s.AllowAlike && now.alike(earlier) {
			return fmt.Errorf("the scene looks just as it did through filter %s, so the wheel may not have turned: "+
				"check it, or set shoot.allow_alike for a grey scene", other)
		}
	}
	s.seen[filter] = now
	return nil
}

// keepLights writes a frame, and as many more at its exposure as are to be averaged, each as it arrives.
func (s *session) keepLights(ctx context.Context, index int, frame *devices.Frame) (err error) {
	filter := s.rig.Filters[index].Name
	if !s.DarkTime.IsZero() && frame.Exposure > 2*s.DarkExposure {
		s.warn(warn.Caution("dark-exposure",
			"some exposures are over twice as long as the longest dark: raise shoot.dark_exposure and take new darks"))
	}
	for i := range s.Average {
		if i > 0 {
			frame, err = s.rig.Camera.Capture(ctx, frame.Exposure)
			if err != nil {
				return err
			}
		}
		number := len(s.shoot.FramesOf(capture.Light, filter)) + 1
		name := fmt.Sprintf("%d_%s_%d.tif", index+1, unsafeInFileName.ReplaceAllString(filter, "_"), number)
		if err := tiff.WriteGrey16(s.shoot.Path(name), frame.Width, frame.Height, frame.Pix); err != nil {
			return err
		}
		s.shoot.Gain = s.rig.Gain
		s.shoot.Saturation = float64(frame.Saturation)
		s.shoot.Frames = append(s.shoot.Frames, capture.Frame{
			File:     name,
			Kind:     capture.Light,
			Filter:   filter,
			Exposure: capture.Seconds(frame.Exposure.Seconds()),
		})
		if err := s.shoot.Save(); err != nil {
			return err
		}
	}
	return nil
}
