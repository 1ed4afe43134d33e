package linear

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/warn"
)

var usualCamera = faultyCamera{width: 240, height: 180, saturation: 16383, glare: powerLaw(6, 2.6, 0.04), reads: sagging(0.03, 1)}

var usualLamp = disc(110, 95, 10, 1)

func characterise(t *testing.T, shoot *capture.Shoot) *camera.Camera {
	t.Helper()
	if testing.Short() {
		t.Skip("measuring a camera takes long under the race detector")
	}
	c, err := Characterise(t.Context(), shoot)
	expect.NoError(t, err)
	return c
}

func codesOf(warnings warn.List) string {
	var codes []string
	for _, w := range warnings {
		codes = append(codes, w.Code)
	}
	return strings.Join(codes, " ")
}

// glareBetween sums a glare over a ring.
func glareBetween(glare func(float64) float64, inner, outer float64) (sum float64) {
	for r := inner + 0.05; r < outer; r += 0.1 {
		sum += glare(r) * 2 * math.Pi * r * 0.1
	}
	return sum
}

func TestResponseAndGlareOfAnyShapeAreMeasured(t *testing.T) {
	ring := func(r float64) float64 { return powerLaw(6, 3, 0.02)(r) + 8e-7*math.Exp(-(r-55)*(r-55)/200) }
	square := func(x, y float64) float64 {
		return 0.175 * math.Erfc(math.Abs(x-90)-14) * math.Erfc(math.Abs(y-100)-6)
	}
	for name, c := range map[string]struct {
		glare, reads func(float64) float64
		saturation   float64
		lamp         field
		exposures    []float64
	}{
		"a long tail":              {powerLaw(6, 2.4, 0.05), sagging(0.03, 1), 16383, usualLamp, bracket(8, 4)},
		"a steep tail, in 16 bits": {powerLaw(10, 4, 0.03), sagging(0.05, 2), 65535, disc(130, 80, 14, 0.6), bracket(4, 6)},
		"a halo on an even veil":   {haloAndVeil(15, 0.03, 3e-7), sagging(0.02, 1), 4095, disc(120, 90, 9, 1.5), bracket(6, 5)},
		"a ring":                   {ring, sagging(-0.02, 1), 16383, disc(120, 90, 8, 0.8), bracket(8, 5)},
		"a lamp in a corner":       {powerLaw(8, 3, 0.04), sagging(0.03, 1), 16383, disc(25, 150, 10, 1), bracket(2, 11)},
		"a tiny lamp":              {powerLaw(6, 2.6, 0.04), sagging(0.03, 1), 16383, disc(100.3, 70.6, 2.5, 0.7), bracket(5, 7)},
		"an oblong lamp":           {powerLaw(6, 2.6, 0.04), sagging(0.06, 4), 16383, square, bracket(8, 4)},
		"much glare, in 10 bits":   {powerLaw(12, 2.8, 0.15), sagging(0.04, 1), 1023, usualLamp, bracket(4, 5)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cam := faultyCamera{width: 240, height: 180, glare: c.glare, reads: c.reads, saturation: c.saturation}
			got := characterise(t, cam.shoot(t, c.lamp, c.exposures...))
			expect.Equal(t, "warnings", strings.Join(got.Warnings.Texts(), "\n"), "")
			var worstResponse, worstGlare float64
			for _, light := range []float64{0.2, 0.5, 0.9} {
				read := c.reads(light)
				worstResponse = max(worstResponse, math.Abs(read*got.Response.Gain(read)/light-1))
			}
			for _, ring := range [][2]float64{{10, 20}, {20, 40}, {40, 70}, {70, 130}, {130, 200}} {
				want := glareBetween(c.glare, ring[0], ring[1])
				worstGlare = max(worstGlare, math.Abs(glareBetween(got.GlareOf("R").At, ring[0], ring[1])-want)/max(want, 0.003))
			}
			expect.AtMost(t, "error of the response", worstResponse, 2.5*got.Response.Uncertainty)
			expect.AtMost(t, "relative error of the glare", worstGlare, 0.05)
		})
	}
}

func TestNothingIsInventedForAPerfectCamera(t *testing.T) {
	for i, blur := range []float64{0.01, 0.5, 1.5, 3} {
		for _, saturation := range []float64{255, 16383} {
			perfect := faultyCamera{width: 240 + i, height: 180, saturation: saturation}
			got := characterise(t, perfect.shoot(t, disc(120, 90, 12, blur), bracket(8, 4)...))
			what := fmt.Sprintf("with a blur of %g and counts to %g", blur, saturation)
			expect.Equal(t, "corrections "+what, strings.Join(got.Corrections(), " "), "")
			expect.Equal(t, "glare "+what, got.DescribeGlare(), "R none")
		}
	}
	linearSensor := usualCamera
	linearSensor.reads = nil
	expect.Contains(t, characterise(t, linearSensor.shoot(t, usualLamp, bracket(8, 4)...)).Response.Describe(), "linear, to 0.")
}

func TestUselessLampShootsAreRefused(t *testing.T) {
	cam := faultyCamera{width: 240, height: 180, saturation: 16383}
	withoutDarks := cam.shoot(t, usualLamp, bracket(8, 4)...)
	withoutDarks.Frames = withoutDarks.Frames[:4]
	encoded := usualCamera
	encoded.reads = func(level float64) float64 { return math.Pow(level, 0.8) }
	hotPixel := func(x, y float64) float64 { return max(1-math.Abs(x-50)-math.Abs(y-50), 0) }
	for _, c := range []struct {
		want  string
		shoot *capture.Shoot
	}{
		{"no lamp in the frames", cam.shoot(t, level(0), bracket(8, 4)...)},
		{"no lamp in the frames", cam.shoot(t, hotPixel, bracket(8, 4)...)},
		{"no lamp that stands out", cam.shoot(t, level(0.3), bracket(8, 4)...)},
		{"no small lamp", cam.shoot(t, disc(120, 90, 60, 1), bracket(8, 4)...)},
		{"clipped in every frame", cam.shoot(t, usualLamp, 2, 16, 128)},
		{"gamma off", encoded.shoot(t, usualLamp, bracket(4, 4)...)},
		{"no darks", withoutDarks},
	} {
		_, err := Characterise(t.Context(), c.shoot)
		expect.Error(t, err, c.shoot.Dir, c.want)
	}
}

func TestDoubtfulLampShootsAreWarnedOf(t *testing.T) {
	with := func(other field, k float64) field {
		return func(x, y float64) float64 { return usualLamp(x, y) + k*other(x, y) }
	}
	misstated := usualCamera.shoot(t, usualLamp, bracket(8, 4)...)
	misstated.Frames[0].Exposure /= 2
	for _, c := range []struct {
		shoot              *capture.Shoot
		codes, corrections string
	}{
		{usualCamera.shoot(t, disc(110, 95, 4, 1), 1), "response-not-measured glare-not-measured", ""},
		{usualCamera.shoot(t, disc(3, 95, 10, 1), bracket(8, 4)...), "glare-not-measured", "response"},
		{usualCamera.shoot(t, with(disc(190, 40, 10, 2), 0.01), bracket(8, 4)...), "glare-uneven", "response glare"},
		{usualCamera.shoot(t, with(level(1), 4e-4), bracket(8, 4)...), "glare-room-light", "response glare"},
		{usualCamera.shoot(t, with(level(1), 4e-3), bracket(8, 4)...), "glare-not-measured", "response"},
		{misstated, "lamp-exposure", "response glare"},
	} {
		got := characterise(t, c.shoot)
		expect.Equal(t, "warnings", codesOf(got.Warnings), c.codes)
		expect.Equal(t, "corrections with "+c.codes, strings.Join(got.Corrections(), " "), c.corrections)
	}
}

func TestAShakeBetweenFramesDoesNoHarm(t *testing.T) {
	shoot := usualCamera.shoot(t, usualLamp, bracket(8, 4)...)
	shaken := usualCamera.shoot(t, disc(111, 95.5, 10, 1), bracket(8, 4)...)
	expect.NoError(t, os.Rename(shaken.Path(shaken.Frames[0].File), shoot.Path(shoot.Frames[0].File)))
	got := characterise(t, shoot)
	expect.Equal(t, "warnings", codesOf(got.Warnings), "")
	expect.Near(t, "glare", glareBetween(got.GlareOf("R").At, 15, 100)/glareBetween(usualCamera.glare, 15, 100), 1, 0.03)
}

func TestALampShowsWhereTheSensorClips(t *testing.T) {
	cam := usualCamera
	cam.saturation = 15000
	shoot := cam.shoot(t, usualLamp, bracket(8, 4)...)
	shoot.Saturation = 0
	slices.Reverse(shoot.Frames)
	got := characterise(t, shoot)
	expect.Equal(t, "saturation", got.Saturation, 15000)
	expect.Near(t, "departure at half scale", got.Response.Departure(0.5), -0.015, 0.002)
}
