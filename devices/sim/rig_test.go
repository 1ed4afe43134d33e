package sim_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

var scenes = []string{"charts", "reflective", "fluorescent", "backlit", "flat"}

func TestPlateIsUniformInEveryScene(t *testing.T) {
	for _, size := range [][2]int{{160, 120}, {640, 121}, {161, 400}} {
		for _, scene := range scenes {
			rig := newRig(t, scene, sim.Options{Width: size[0], Height: size[1]})
			expect.NoError(t, rig.Plate().Check(size[0], size[1]))
			near(t, scene+": measured luminance", colorimetry.CIE1931.Radiance(measure(t, rig))[1], 300, 0.2)
			image := truth(t, rig)
			x0, y0, x1, y1 := rig.Plate().Edges()
			for y := y0; y < y1; y++ {
				for x := x0; x < x1; x++ {
					near(t, scene+": true luminance", float64(image.Pixel(x, y)[1]), 300, 0.001)
				}
			}
		}
	}
}

func TestEveryInstrumentSeesTheLampDrift(t *testing.T) {
	rig := newRig(t, "flat", sim.Options{LampDrift: -0.01, ExactShutter: true})
	first := meanSignal(capture(t, rig, 1, goodExposure), middle)
	near(t, "second frame over first", meanSignal(capture(t, rig, 1, goodExposure), middle)/first, 0.99, 0.0005)
	near(t, "measured luminance", colorimetry.CIE1931.Radiance(measure(t, rig))[1], 294, 0.2)
	near(t, "true luminance", float64(truth(t, rig).Pix[1]), 294, 0.001)
}

func TestBadRequestsAreRefusedByName(t *testing.T) {
	rig, ctx := newRig(t, "flat", sim.Options{}), t.Context()
	build := func(o sim.Options) error { _, err := sim.New(o); return err }
	expose := func(d time.Duration) error { _, err := rig.Camera().Capture(ctx, d); return err }
	aim := func(p raster.Point) error { rig.Aim(p); _, err := rig.Radiometer().Measure(ctx); return err }
	for _, c := range []struct {
		err  error
		want string
	}{
		{build(sim.Options{Width: 640}), "640x0 is too small"},
		{build(sim.Options{Width: 20000, Height: 20000}), "too large"},
		{build(sim.Options{Width: math.MaxInt, Height: math.MaxInt}), "too large"},
		{build(sim.Options{Light: "candle"}), "candle"},
		{build(sim.Options{Luminance: -1}), "luminance"},
		{build(sim.Options{LampDrift: math.NaN()}), "drift"},
		{rig.Show("garden"), "charts, reflective"},
		{rig.Wheel().Move(ctx, 0), "no slot 0"},
		{rig.Wheel().Move(ctx, 7), "no slot 7"},
		{expose(0), "exposure of 0s"},
		{expose(time.Hour), "exposure of 1h"},
		{aim(raster.Point{320, 5}), "aim inside"},
		{aim(raster.Point{math.NaN(), 5}), "aim inside"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got error %v, want one with %q", c.err, c.want)
		}
	}
}

func TestEveryCallHeedsItsContext(t *testing.T) {
	rig := newRig(t, "flat", sim.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, captureErr := rig.Camera().Capture(ctx, goodExposure)
	_, measureErr := rig.Radiometer().Measure(ctx)
	_, truthErr := rig.Truth(ctx)
	for i, err := range []error{captureErr, measureErr, truthErr, rig.Wheel().Move(ctx, 2)} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("call %d returned %v", i, err)
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	rig := newRig(t, "flat", sim.Options{Width: 160, Height: 120})
	var group sync.WaitGroup
	for i, scene := range scenes {
		group.Go(func() {
			rig.Cap(i == 4)
			rig.Aim(raster.Point{float64(i), 9})
			moveErr, showErr := rig.Wheel().Move(t.Context(), i+1), rig.Show(scene)
			_, captureErr := rig.Camera().Capture(t.Context(), goodExposure)
			_, measureErr := rig.Radiometer().Measure(t.Context())
			if err := errors.Join(moveErr, showErr, captureErr, measureErr); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
}
