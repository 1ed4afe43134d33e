package sequence

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
)

func newLampBench(t *testing.T, scene string) *bench {
	b := newBench(t, scene, sim.Options{Faults: sim.AllFaults()})
	b.plan.Lamp = true
	b.plan.FirstExposure = 20 * time.Millisecond
	return b
}

func highestCount(t *testing.T, shoot *capture.Shoot, entry capture.Frame) float64 {
	file, err := imagefile.OpenFrame(shoot.Path(entry.File))
	expect.NoError(t, err)
	defer file.Close()
	frame, err := raster.Load(t.Context(), file)
	expect.NoError(t, err)
	return float64(slices.Max(frame.Pix))
}

func TestALampShootRunsFromUnclippedToFarOverexposed(t *testing.T) {
	b := newLampBench(t, "lamp")
	result, err := b.shoot("lamp")
	expect.NoError(t, err)
	expect.Equal(t, "requests", b.actions(), "show-flat show-scene cap-lens")
	expect.Contains(t, b.asked[1].Text, "lamp")
	shoot, err := capture.Open(result.Shoot.Dir)
	expect.NoError(t, err)
	expect.Equal(t, "warnings", len(shoot.Warnings), 0)
	expect.Equal(t, "aligned", *shoot.Align, false)
	darks := shoot.FramesOf(capture.Dark, "")
	expect.Equal(t, "darks", len(darks), 2)
	for _, filter := range shoot.Filters() {
		lights := shoot.FramesOf(capture.Light, filter)
		first, last := lights[0], lights[len(lights)-1]
		expect.Near(t, "the lamp's level", highestCount(t, shoot, first)/shoot.Saturation, 0.7, 0.2)
		expect.Near(t, "range of exposures", float64(last.Exposure/first.Exposure), 512, 0.01)
		expect.Equal(t, "darks span the frames", darks[0].Exposure <= first.Exposure && darks[1].Exposure >= last.Exposure, true)
		expect.Equal(t, "flats", len(shoot.FramesOf(capture.Flat, filter)), 1)
	}
}

func TestALampShootResumesAndIsNotForAnOlderRelease(t *testing.T) {
	b := newLampBench(t, "lamp")
	b.rig.Wheel = faultyWheel{Wheel: b.sim.Wheel(), fault: errors.New("jammed")}
	b.plan.Flats = None
	_, err := b.shoot("lamp")
	expect.Error(t, err, "filter B", "jammed")
	progress, err := os.ReadFile(filepath.Join(b.dir, "lamp", stateName))
	expect.NoError(t, err)
	expect.Contains(t, string(progress), `"version": 2`)

	b.rig.Wheel = b.sim.Wheel()
	b.answer = func(Request) Answer { b.sim.Cap(false); return Continue }
	_, err = b.resume("lamp")
	expect.Error(t, err, "darks", "shows the lamp")

	b.answer = func(Request) Answer { return Continue }
	result, err := b.resume("lamp")
	expect.NoError(t, err)
	expect.Equal(t, "requests", b.actions(), "cap-lens")
	expect.Equal(t, "frames", len(result.Shoot.Frames), 3*len(lampBrackets)+2)
}

func TestALampShootNeedsASmallBrightLampInTheDark(t *testing.T) {
	for _, scene := range []string{"reflective", "backlit", "flat"} {
		_, err := newLampBench(t, scene).shoot("lit")
		expect.Error(t, err, "not of a small lamp in the dark")
	}
	b := newLampBench(t, "lamp")
	b.plan.Flats = None
	b.answer = func(Request) Answer { b.sim.Cap(true); return Continue }
	_, err := b.shoot("capped")
	expect.Error(t, err, "filter R", "lens")

	b = newLampBench(t, "lamp")
	b.plan.MaxExposure = 50 * time.Millisecond
	result, err := b.shoot("dim")
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(result.Shoot.Warnings, ""), "use a brighter lamp")
}
