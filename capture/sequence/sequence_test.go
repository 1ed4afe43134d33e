package sequence

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

// bench is a simulated rig with an operator who does as asked, unless answer says otherwise.
type bench struct {
	t      *testing.T
	sim    *sim.Rig
	rig    *Rig
	plan   Plan
	dir    string
	asked  []Request
	answer func(Request) Answer
}

func newBench(t *testing.T, scene string, options sim.Options) *bench {
	options.Width, options.Height = 240, 180
	rig, err := sim.New(options)
	expect.NoError(t, err)
	b := &bench{t: t, sim: rig, dir: t.TempDir(), answer: func(Request) Answer { return Continue }}
	b.rig = &Rig{Camera: rig.Camera(), Wheel: rig.Wheel(), Radiometer: rig.Radiometer(), Operator: b, Filters: []Filter{{"R", 1}, {"G", 2}, {"B/..", 3}}}
	b.plan = Plan{
		Scene: scene, Plate: new(rig.Plate()), Average: 1, CorrectionAverage: 2, Brackets: true, Darks: Reuse, Flats: Reuse,
		FirstExposure: time.Millisecond, MaxExposure: 2 * time.Second, DarkExposure: time.Second,
	}
	return b
}

func (b *bench) Progress(Progress) {}

func (b *bench) Ask(_ context.Context, r Request) (Answer, error) {
	b.asked = append(b.asked, r)
	b.sim.Cap(r.Action == CapLens)
	plate, scene := b.sim.Plate(), b.plan.Scene
	b.sim.Aim(raster.Point{float64(plate[0] + plate[2]/2), float64(plate[1] + plate[3]/2)})
	switch r.Action {
	case ShowFlat:
		scene = "flat"
	case AimAtPatch:
		b.sim.Aim(b.sim.Charts()[0].Centres[r.Patch-1])
	}
	return b.answer(r), b.sim.Show(scene)
}

func (b *bench) shoot(name string) (*Result, error) {
	expect.NoError(b.t, Begin(filepath.Join(b.dir, name), b.plan, true))
	return b.resume(name)
}

func (b *bench) resume(name string) (*Result, error) {
	b.asked = nil
	return Run(b.t.Context(), filepath.Join(b.dir, name), b.rig, Store(filepath.Join(b.dir, "store")))
}

func (b *bench) actions() string {
	var actions []string
	for _, r := range b.asked {
		actions = append(actions, strings.TrimSuffix(fmt.Sprint(r.Action, r.Patch), "0"))
	}
	return strings.Join(actions, " ")
}

func clippedPixels(t *testing.T, dir string) int {
	shoot, err := capture.Open(dir)
	expect.NoError(t, err)
	channels, err := linear.Open(t.Context(), shoot)
	expect.NoError(t, err)
	defer channels.Close()
	_, mask, err := channels.Load(t.Context(), raster.Region{0, 0, channels.Width, channels.Height})
	expect.NoError(t, err)
	return mask.Count(raster.Clipped)
}

func TestBracketsSaveHighlightsAndCorrectionsAreReused(t *testing.T) {
	b := newBench(t, "backlit", sim.Options{})
	first, err := b.shoot("first")
	expect.NoError(t, err)
	expect.Equal(t, "requests", b.actions(), "cap-lens show-flat show-scene")
	expect.Equal(t, "clipped", clippedPixels(t, first.Shoot.Dir), 0)
	expect.Equal(t, "warnings", len(first.Shoot.Warnings), 0)

	b.plan.Brackets, b.plan.Average = false, 3
	second, err := b.shoot("second")
	expect.NoError(t, err)
	expect.Equal(t, "requests", b.actions(), "show-scene")
	expect.Equal(t, "age of the flats", second.Flats.Equal(first.Flats), true)
	expect.Equal(t, "frames", len(second.Shoot.FramesOf(capture.Light, "G")), 3)
	expect.Contains(t, strings.Join(second.Shoot.Warnings, ""), "highlights clip")

	b.rig.Settings = "more gain"
	_, err = b.shoot("third")
	expect.NoError(t, err)
	expect.Equal(t, "requests", b.actions(), "cap-lens show-flat show-scene")
	expect.Equal(t, "the first shoot keeps its own flats", clippedPixels(t, first.Shoot.Dir), 0)
	expect.Error(t, Begin(first.Shoot.Dir, b.plan, true), "exists already")
}

// faultyWheel does fault in place of each move to the last filter.
type faultyWheel struct {
	devices.Wheel
	fault error
}

func (w faultyWheel) Move(ctx context.Context, slot int) error {
	if slot == 3 {
		return w.fault
	}
	return w.Wheel.Move(ctx, slot)
}

func TestAFaultLeavesAnIncompleteShootThatResumes(t *testing.T) {
	for want, fault := range map[string]error{"jammed": errors.New("jammed"), "may not have turned": nil} {
		b := newBench(t, "reflective", sim.Options{})
		b.plan.Flats = None
		b.rig.Wheel = faultyWheel{b.sim.Wheel(), fault}
		_, err := b.shoot("scene")
		expect.Error(t, err, "filter B", want)
		_, err = capture.Open(filepath.Join(b.dir, "scene"))
		expect.Equal(t, "incomplete", errors.Is(err, capture.ErrIncomplete), true)

		b.rig.Wheel = b.sim.Wheel()
		result, err := b.resume("scene")
		expect.NoError(t, err)
		expect.Equal(t, "requests", b.actions(), "show-scene")
		expect.Equal(t, "filters", strings.Join(result.Shoot.Filters(), " "), "R G B/..")
		expect.Equal(t, "clipped", clippedPixels(t, result.Shoot.Dir), 0)
		_, err = b.resume("scene")
		expect.Error(t, err, "nothing to resume")
	}
}

func TestAFrameThatCannotBeWrittenLeavesTheShootIncomplete(t *testing.T) {
	b := newBench(t, "reflective", sim.Options{})
	dir := filepath.Join(b.dir, "scene")
	expect.NoError(t, Begin(dir, b.plan, true))
	expect.NoError(t, os.Mkdir(filepath.Join(dir, "2_G_1.tif"), 0o777))
	_, err := b.resume("scene")
	expect.Error(t, err, "cannot write")
	_, err = capture.Open(dir)
	expect.Error(t, err, "incomplete")
}

func TestDriftAndDarknessAreReported(t *testing.T) {
	result, err := newBench(t, "reflective", sim.Options{LampDrift: 0.005}).shoot("drift")
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(result.Shoot.Warnings, ""), "lamp drifted by +")

	b := newBench(t, "reflective", sim.Options{})
	b.answer = func(Request) Answer { b.sim.Cap(true); return Continue }
	_, err = b.shoot("capped")
	expect.Error(t, err, "black", "lens cap")
	b.answer = func(Request) Answer { b.sim.Cap(false); return Continue }
	b.plan.Darks = Retake
	_, err = b.shoot("uncapped")
	expect.Error(t, err, "not dark")
}

func TestPatchesCanBeStoppedRedoneAndReused(t *testing.T) {
	b := newBench(t, "charts", sim.Options{})
	b.plan.Darks, b.plan.Flats = None, None
	b.plan.Charts = []ChartPlan{{Name: "row", Layout: "1x4", Patches: []string{"a", "b", "c", "d"}}}
	answers := []Answer{Continue, Continue, Continue, Redo, Continue, Stop}
	b.answer = func(Request) Answer { return append(answers, Continue)[min(len(b.asked)-1, len(answers))] }
	_, err := b.shoot("charts")
	expect.Equal(t, "stopped", errors.Is(err, ErrStopped), true)
	expect.Equal(t, "requests", b.actions(), "show-scene aim-at-patch1 aim-at-patch2 aim-at-patch3 aim-at-patch2 aim-at-patch3")

	answers = nil
	_, err = b.resume("charts")
	expect.NoError(t, err)
	expect.Equal(t, "requests", b.actions(), "aim-at-plate aim-at-patch3 aim-at-patch4 aim-at-plate")

	result, err := b.shoot("next")
	expect.NoError(t, err)
	expect.Equal(t, "requests", b.actions(), "show-scene")
	stored, err := readReflectances(result.Shoot.Path(result.Shoot.Charts[0].Reference), 4)
	expect.NoError(t, err)
	_, want := colorimetry.ColorChecker()
	for i, got := range stored {
		expect.Near(t, "reflectance", got.At(600), want[i].At(600), 0.005)
	}

	b.plan.Charts[0].Redo = []int{2}
	_, err = b.shoot("again")
	expect.NoError(t, err)
	expect.Equal(t, "requests", b.actions(), "show-scene aim-at-patch2 aim-at-plate")
}

// bentCamera applies a gentle tone curve.
type bentCamera struct{ devices.Camera }

func (c bentCamera) Capture(ctx context.Context, exposure time.Duration) (*devices.Frame, error) {
	frame, err := c.Camera.Capture(ctx, exposure)
	for i := 0; err == nil && i < len(frame.Pix); i++ {
		v := float64(frame.Pix[i])
		frame.Pix[i] = uint16(v - 0.3*v*v/float64(frame.Saturation))
	}
	return frame, err
}

func TestResponseShowsNonlinearityAndScatter(t *testing.T) {
	measure := func(camera devices.Camera) Response {
		r, err := MeasureResponse(t.Context(), camera, 50*time.Millisecond)
		expect.NoError(t, err)
		return r
	}
	exact := newBench(t, "charts", sim.Options{ExactShutter: true}).rig.Camera
	expect.AtMost(t, "nonlinearity", measure(exact).Nonlinearity, 0.001)
	expect.AtMost(t, "the limit against a bent camera", 0.01, measure(bentCamera{exact}).Nonlinearity)
	expect.Near(t, "scatter of a shutter that is out by up to 2.5 %", measure(newBench(t, "charts", sim.Options{}).rig.Camera).Scatter, 0.0144, 0.005)
}
