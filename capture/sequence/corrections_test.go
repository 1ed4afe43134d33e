package sequence

import (
	"context"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
)

// evenCamera gives small 12-bit frames in which every pixel has the count that its function returns.
type evenCamera struct {
	devices.Camera
	count func(exposure time.Duration) uint16
}

func (c evenCamera) Capture(_ context.Context, exposure time.Duration) (*devices.Frame, error) {
	pix := slices.Repeat([]uint16{c.count(exposure)}, 4*4)
	return &devices.Frame{Width: 4, Height: 4, Pix: pix, Saturation: 4095, Exposure: exposure}, nil
}

func TestAStoredCorrectionIsTheMeanOfItsFrames(t *testing.T) {
	counts := []uint16{100, 200, 600}
	camera := evenCamera{count: func(time.Duration) uint16 {
		next := counts[0]
		counts = counts[1:]
		return next
	}}
	s := &session{rig: &Rig{Camera: camera}, store: Store(t.TempDir())}
	s.CorrectionAverage = len(counts)
	first, err := camera.Capture(t.Context(), time.Second)
	expect.NoError(t, err)
	var set correction
	expect.NoError(t, s.storeMean(t.Context(), &set, capture.Frame{Kind: capture.Dark}, first))
	file, err := imagefile.OpenFrame(s.store.path(set.Frames[0].File))
	expect.NoError(t, err)
	defer file.Close()
	mean, err := raster.Load(t.Context(), file)
	expect.NoError(t, err)
	expect.Equal(t, "mean", mean.Pix[0], 300)
}

func TestOtherFiltersNeedNewFlatsButNoNewDarks(t *testing.T) {
	b := newBench(t, "reflective", sim.Options{})
	_, err := b.shoot("first")
	expect.NoError(t, err)
	b.rig.Filters[0].Slot, b.rig.Filters[1].Slot = b.rig.Filters[1].Slot, b.rig.Filters[0].Slot
	_, err = b.shoot("second")
	expect.NoError(t, err)
	expect.Equal(t, "requests", b.actions(), "show-flat show-scene")
}

func TestAShootIsNotResumedWithOtherSettings(t *testing.T) {
	b := newBench(t, "reflective", sim.Options{})
	b.plan.Darks, b.plan.Flats = None, None
	b.answer = func(Request) Answer { return Stop }
	_, err := b.shoot("scene")
	expect.Error(t, err, "stopped")
	b.rig.Settings = "more gain"
	_, err = b.resume("scene")
	expect.Error(t, err, filepath.Join(b.dir, "scene"), "other settings")
}

func TestLongerBracketsAreAddedUntilTheShadowsLeaveTheNoise(t *testing.T) {
	// Noise ends at 0.5 % of the range, which is 20 counts.
	for countsIn10ms, want := range map[uint16][]time.Duration{
		30: nil,
		10: {40 * time.Millisecond},
		1:  {40 * time.Millisecond, 160 * time.Millisecond},
	} {
		camera := evenCamera{
			Camera: newBench(t, "reflective", sim.Options{}).rig.Camera,
			count:  func(exposure time.Duration) uint16 { return countsIn10ms * uint16(exposure/(10*time.Millisecond)) },
		}
		base, err := camera.Capture(t.Context(), 10*time.Millisecond)
		expect.NoError(t, err)
		var added []time.Duration
		_, err = meter{rig: &Rig{Camera: camera}, longest: time.Second}.bracket(t.Context(), base, func(frame *devices.Frame) error {
			added = append(added, frame.Exposure)
			return nil
		})
		expect.NoError(t, err)
		if !slices.Equal(added, want) {
			t.Errorf("at %d counts, brackets of %v were added, want %v", countsIn10ms, added, want)
		}
	}
}
