package linear

import (
	"math"
	"slices"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

// windowInShade is a bright window near a corner, where the lens vignettes most, in a scene a fortieth as bright.
func windowInShade(x, y float64) float64 {
	if x >= 25 && x < 95 && y >= 20 && y < 80 {
		return 0.8
	}
	return 0.02
}

// knownCamera states a glare, and a sensor that reads v for the light v (1 + 0.03 v), without measuring them.
func knownCamera(cam *faultyCamera) *camera.Camera {
	cam.reads = func(level float64) float64 { return (math.Sqrt(1+0.12*level) - 1) / 0.06 }
	glare := &camera.Glare{}
	for r := 0.0; r < 400; r += 0.5 {
		glare.Radii = append(glare.Radii, r)
		glare.Values = append(glare.Values, cam.glare(r))
	}
	c := camera.New(cam.width, cam.height, cam.saturation)
	c.Response = &camera.Response{Coefficients: []float64{0.03}}
	c.Filters = []camera.Filter{{Name: "r", Glare: glare}}
	return c
}

func openWithCamera(t *testing.T, shoot *capture.Shoot, cam *camera.Camera) *Channels {
	t.Helper()
	c, err := OpenWith(t.Context(), shoot, Options{Camera: cam})
	expect.NoError(t, err)
	t.Cleanup(func() { expect.NoError(t, c.Close()) })
	return c
}

// worstAgainstScene returns the worst relative error of any pixel of a channel.
func worstAgainstScene(t *testing.T, c *Channels, scene field) (worst float64) {
	t.Helper()
	img, _, err := c.Load(t.Context(), raster.Region{0, 0, c.Width, c.Height})
	expect.NoError(t, err)
	scale := float64(img.Pixel(60, 50)[0]) / scene(60, 50) // as a white plate in the window would set it
	for i, v := range img.Pix {
		worst = max(worst, math.Abs(float64(v)/scale/scene(float64(i%c.Width), float64(i/c.Width))-1))
	}
	return worst
}

func TestKnownGlareAndResponseAreUndoneInLightsAndFlats(t *testing.T) {
	for name, glare := range map[string]func(float64) float64{
		"a long tail":            powerLaw(6, 2.5, 0.05),
		"a halo on an even veil": haloAndVeil(12, 0.02, 1e-6),
		"much glare":             powerLaw(15, 3, 0.15),
	} {
		for _, exposures := range [][]float64{{1}, {1, 8}} {
			cam := faultyCamera{width: 225, height: 162, saturation: 65535, glare: glare, noiseless: true}
			known := knownCamera(&cam)
			shoot := cam.shoot(t, windowInShade, exposures...)
			before := worstAgainstScene(t, openWithCamera(t, shoot, nil), windowInShade)
			channels := openWithCamera(t, shoot, known)
			after := worstAgainstScene(t, channels, windowInShade)
			t.Logf("%s: the worst pixel is off by %.1f %%, and was by %.0f %%", name, 100*after, 100*before)
			expect.AtMost(t, name, after, 0.02*before)
			expect.Equal(t, "warnings", codesOf(channels.Report.WarningDetails), "")
		}
	}
}

func TestMeasuredGlareAndResponseAreUndone(t *testing.T) {
	cam := usualCamera
	cam.glare = powerLaw(12, 2.6, 0.05)
	measured := characterise(t, cam.shoot(t, usualLamp, bracket(8, 4)...))
	cam.noiseless = true
	shoot := cam.shoot(t, windowInShade, 1)
	before := worstAgainstScene(t, openWithCamera(t, shoot, nil), windowInShade)
	after := worstAgainstScene(t, openWithCamera(t, shoot, measured), windowInShade)
	t.Logf("the worst pixel is off by %.1f %%, and was by %.0f %%", 100*after, 100*before)
	expect.AtMost(t, "worst error", after, 0.05*before)
}

func TestTheShortcutAndNarrowWindowsUndoTheCameraAlike(t *testing.T) {
	cam := usualCamera
	known := knownCamera(&cam)
	clippedSpot := disc(200, 100, 5, 1)
	c := openWithCamera(t, cam.shoot(t, func(x, y float64) float64 { return windowInShade(x, y) + 3*clippedSpot(x, y) }, 1), known)
	streaming, narrow := c.frames.newWindow(chunkRows, 1), c.frames.newWindow(1, 1)
	streaming.streams = true
	const left, part = 151, 70
	narrow.narrow(raster.Region{left, 0, part, narrow.height})
	fast, general := newChannelReader(c.channels[0], streaming), newChannelReader(c.channels[0], narrow)
	expect.Equal(t, "has a shortcut", fast.shortcut != nil, true)
	got, want := newLine(cam.width), newLine(part)
	for y := range cam.height {
		fast.read(y, got)
		general.read(y, want)
		expect.Equal(t, "same flags", slices.Equal(got.flags[left:][:part], want.flags), true)
		for x, v := range want.values {
			expect.Near(t, "value", float64(got.values[left+x]/v), 1, 1e-4)
		}
	}
}

func TestGlareFromUnmeasuredLightIsWarnedOfWhereItMatters(t *testing.T) {
	cam := usualCamera
	known := knownCamera(&cam)
	for _, c := range []struct {
		lamp  field
		times float64
		want  string
	}{
		{disc(120, 90, 20, 1), 1, ""},
		{disc(120, 90, 20, 1), 5, "glare-from-clipped"},
		{disc(120, 90, 1, 0.3), 5, ""},
		{disc(235, 90, 40, 1), 1, "glare-from-outside"},
		{level(0.5), 1, ""},
	} {
		shoot := cam.shoot(t, func(x, y float64) float64 { return 0.01 + c.times*c.lamp(x, y) }, 1)
		expect.Equal(t, "warnings", codesOf(openWithCamera(t, shoot, known).Report.WarningDetails), c.want)
	}
}

func TestAnotherCamerasFileIsRefused(t *testing.T) {
	cam := usualCamera
	shoot := cam.shoot(t, windowInShade, 1)
	for want, change := range map[string]func(*camera.Camera){
		"another size, 480x180": func(c *camera.Camera) { c.Width *= 2 },
		"other filters, Y":      func(c *camera.Camera) { c.Filters[0].Name = "Y" },
		"counts up to 4095":     func(c *camera.Camera) { c.Saturation = 4095 },
		"counts up to 65535":    func(c *camera.Camera) { c.Saturation = 65535 },
		"damaged":               func(c *camera.Camera) { c.Filters[0].Glare.Values = nil },
	} {
		other := knownCamera(&cam)
		change(other)
		_, err := OpenWith(t.Context(), shoot, Options{Camera: other})
		expect.Error(t, err, want)
	}
	shoot.Saturation = 0
	expect.Equal(t, "saturation, if the shoot states none", openWithCamera(t, shoot, knownCamera(&cam)).Report.Saturation, 16383)
	twelveBits := knownCamera(&cam)
	twelveBits.Saturation = 4095
	_, err := OpenWith(t.Context(), shoot, Options{Camera: twelveBits})
	expect.Error(t, err, "counts up to 4095")
}
