package sequence

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
	"github.com/tristim/tristim/warn"
)

// Store is the folder that keeps darks, flats and charts' reflectances from one shoot to the next.
type Store string

func (s Store) path(name string) string { return filepath.Join(string(s), name) }

const correctionVersion = 1

// correction is a stored set of darks or of flats.
type correction struct {
	Version int       `json:"version"`
	Taken   time.Time `json:"taken"`
	// Rig describes what they were taken with.
	Rig    string          `json:"rig"`
	Frames []capture.Frame `json:"frames"`
	// Black is the median count of the shortest dark.
	Black float64 `json:"black,omitempty"`
}

func (r *Rig) describe(kind capture.FrameKind) string {
	info := r.Camera.Info()
	text := fmt.Sprintf("%s %s %s", info.Model, info.Serial, r.Settings)
	if kind == capture.Flat {
		text += fmt.Sprint(" ", r.Filters)
	}
	return text
}

// takeFunc takes new darks or flats, stores them, and lists them in the set.
type takeFunc func(ctx context.Context, set *correction) error

// correct gives the shoot its darks or flats, taking and storing new ones if the policy or the store calls for it.
func (s *session) correct(ctx context.Context, kind capture.FrameKind, policy Policy, take takeFunc) (*correction, error) {
	if policy == None {
		return &correction{}, nil
	}
	index := s.store.path(string(kind) + "s.json")
	stored, err := jsonfile.Read[correction](index, "list of frames", correctionVersion)
	if err != nil && !errors.Is(err, fs.ErrNotExist) && policy == Reuse {
		return nil, err
	}
	set := stored
	if policy == Retake || stored == nil || stored.Rig != s.rig.describe(kind) {
		set = &correction{Version: correctionVersion, Taken: time.Now().UTC(), Rig: s.rig.describe(kind)}
		if err := take(ctx, set); err != nil {
			s.store.remove(set)
			return nil, err
		}
		if err := atomicfile.WriteJSON(index, set); err != nil {
			return nil, err
		}
		s.store.remove(stored)
	}
	s.dropFrames(func(f capture.Frame) bool { return f.Kind == kind })
	for i, frame := range set.Frames {
		name := fmt.Sprintf("%s%d.tif", kind, i+1)
		if err := atomicfile.Link(s.store.path(frame.File), s.shoot.Path(name)); err != nil {
			return nil, fmt.Errorf("%w; take new %ss", err, kind)
		}
		frame.File = name
		s.shoot.Frames = append(s.shoot.Frames, frame)
	}
	return set, nil
}

// remove deletes the store's copies of frames that are no longer listed. Shoots keep their own.
func (s Store) remove(set *correction) {
	if set == nil {
		return
	}
	for _, frame := range set.Frames {
		_ = os.Remove(s.path(filepath.Base(frame.File))) // one that stays only takes room
	}
}

func (s *session) takeDarks(ctx context.Context, set *correction) error {
	if err := Confirm(ctx, s.rig.Operator, CapLens, "Cap the lens."); err != nil {
		return err
	}
	for i, exposure := range []time.Duration{time.Millisecond, s.DarkExposure} {
		first, median, err := s.captureDark(ctx, s.rig.limit(exposure, s.DarkExposure), i == 0)
		if err != nil {
			return err
		}
		if i == 0 {
			set.Black = median
		}
		if err := s.storeMean(ctx, set, capture.Frame{Kind: capture.Dark}, first); err != nil {
			return err
		}
	}
	return nil
}

// captureDark returns a frame that has seen no light, and its median count. The shortest dark is also checked for clipping at 0.
func (s *session) captureDark(ctx context.Context, exposure time.Duration, shortest bool) (*devices.Frame, float64, error) {
	// Beyond this share of the range, a dark has seen light.
	const maxDarkLevel = 0.25
	frame, err := s.rig.Camera.Capture(ctx, exposure)
	if err != nil {
		return nil, 0, err
	}
	h := newHistogram(frame, whole(frame))
	if h.level(0.99, 0) > maxDarkLevel {
		return nil, 0, errors.New("the dark frame is not dark: cap the lens, or lower the camera's black level")
	}
	if shortest && h.count(0.25) == 0 {
		s.warn(warn.Caution("dark-clipped",
			"a quarter of the dark frame is 0, so shadows will read too high: raise the camera's black level"))
	}
	return frame, h.count(0.5), nil
}

func (s *session) takeFlats(ctx context.Context, set *correction) error {
	if err := Confirm(ctx, s.rig.Operator, ShowFlat, "Uncap the lens, and fill the view with an evenly lit white surface."); err != nil {
		return err
	}
	for _, filter := range s.rig.Filters {
		if err := s.rig.Wheel.Move(ctx, filter.Slot); err != nil {
			return err
		}
		first, err := s.meter(nil).expose(ctx, s.FirstExposure)
		if err != nil {
			return fmt.Errorf("the flat through filter %s: %w", filter.Name, err)
		}
		if err := s.storeMean(ctx, set, capture.Frame{Kind: capture.Flat, Filter: filter.Name}, first); err != nil {
			return err
		}
	}
	return nil
}

// storeMean adds the mean of frames like the first to a stored set.
func (s *session) storeMean(ctx context.Context, set *correction, entry capture.Frame, first *devices.Frame) error {
	entry.File = fmt.Sprintf("%s-%s-%d.tif", entry.Kind, set.Taken.Format("20060102-150405.000"), len(set.Frames)+1)
	entry.Exposure = capture.Seconds(first.Exposure.Seconds())
	set.Frames = append(set.Frames, entry)
	return s.writeMean(ctx, s.store.path(entry.File), first)
}

// writeMean takes more frames like the first and writes their mean, in floats where whole counts would be too coarse.
func (s *session) writeMean(ctx context.Context, path string, first *devices.Frame) error {
	const maxCoarseSaturation = 1023
	mean := raster.New(first.Width, first.Height, 1)
	for i, frame := 0, first; i < s.CorrectionAverage; i++ {
		if i > 0 {
			var err error
			frame, err = s.rig.Camera.Capture(ctx, first.Exposure)
			if err != nil {
				return err
			}
		}
		if len(frame.Pix) != len(mean.Pix) {
			return errors.New("the camera changed its frame size")
		}
		for k, v := range frame.Pix {
			mean.Pix[k] += (float32(v) - mean.Pix[k]) / float32(i+1)
		}
	}
	sample := tiff.Uint16
	if first.Saturation <= maxCoarseSaturation {
		sample = tiff.Float32
	}
	return tiff.WriteFile(ctx, path, mean, sample)
}
