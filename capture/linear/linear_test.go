package linear

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

const width, height, saturation = 160, 120, 16383

type field func(x, y float64) float64

// bench writes noiseless frames from a camera model that is stated here, apart from the simulated rig's.
type bench struct {
	t     *testing.T
	shoot *capture.Shoot
}

func newBench(t *testing.T) *bench {
	return &bench{t, &capture.Shoot{Dir: t.TempDir(), Manifest: capture.Manifest{Saturation: saturation, Align: new(false)}}}
}

func vignette(x, y float64) float64 { return 1 - 0.3*((x/80-1)*(x/80-1)+(y/60-1)*(y/60-1))/2 }

func darkCurrent(x, y float64) float64 {
	if x == 30 && y == 40 {
		return 1e7 // a hot pixel that clips
	}
	return 100 + x
}

// add exposes a frame for error times the stated exposure.
func (b *bench) add(kind capture.FrameKind, filter string, exposure, shutterError float64, light field) {
	b.addCounts(kind, filter, exposure, func(x, y float64) float64 {
		return 500 + darkCurrent(x, y)*exposure + light(x, y)*vignette(x, y)*exposure*shutterError
	})
}

func (b *bench) addCounts(kind capture.FrameKind, filter string, exposure float64, counts field) {
	pix := make([]uint16, width*height)
	for i := range pix {
		pix[i] = uint16(min(math.Round(counts(float64(i%width), float64(i/width))), saturation))
	}
	entry := capture.Frame{File: fmt.Sprint(len(b.shoot.Frames), ".tif"), Kind: kind, Filter: filter, Exposure: capture.Seconds(exposure)}
	expect.NoError(b.t, tiff.WriteGrey16(b.shoot.Path(entry.File), width, height, pix))
	b.shoot.Frames = append(b.shoot.Frames, entry)
}

func level(v float64) field { return func(_, _ float64) float64 { return v } }

func (b *bench) addCorrections() {
	b.add(capture.Dark, "", 0.001, 1, level(0))
	b.add(capture.Dark, "", 1, 1, level(0))
	b.add(capture.Flat, "", 0.1, 1, level(1e5))
}

func (b *bench) load() (*Channels, *raster.Image, *raster.Mask) {
	return b.loadWith(Options{})
}

func worstError(img *raster.Image, channel int, want field, skip func(x, y int) bool) (worst float64) {
	for y := range height {
		for x := range width {
			if !skip(x, y) {
				worst = max(worst, math.Abs(float64(img.Pixel(x, y)[channel])/want(float64(x), float64(y))-1))
			}
		}
	}
	return worst
}

func TestDarksFlatsBracketsAndHotPixels(t *testing.T) {
	scene := func(x, y float64) float64 {
		if x >= 150 && y < 10 {
			return 1e7 // clips in every frame
		}
		return 5000 * math.Exp(x/35)
	}
	b := newBench(t)
	b.addCorrections()
	for _, filter := range []string{"R", "G", "B"} {
		b.add(capture.Light, filter, 0.32, 1.04, scene)
		b.add(capture.Light, filter, 0.02, 1/1.04, scene)
		b.add(capture.Light, filter, 0.08, 1, scene)
	}
	c, img, mask := b.load()
	expect.AllNear(t, "exposures", c.Report.Filters[0].Exposures, []float64{0.02 / 1.04, 0.08, 0.32 * 1.04}, 2e-4)
	expect.Equal(t, "clipped", mask.Count(raster.Clipped), 100)
	expect.Equal(t, "outside", mask.Count(raster.Outside), 0)
	expect.AtMost(t, "worst error", worstError(img, 1, scene, func(x, y int) bool { return mask.At(x, y) != 0 }), 0.006)
	expect.Equal(t, "warnings", strings.Join(c.Report.Warnings, ""), "")
}

func TestAlignmentMovesPixelsAndFlagsThoseLost(t *testing.T) {
	texture := func(x, y float64) float64 {
		return 6000 + 2000*math.Sin(x/4+math.Sin(y/9)*2)*math.Cos(y/5+math.Sin(x/13)) + 1500*math.Sin(x*y/900)
	}
	b := newBench(t)
	b.shoot.Align = nil
	b.addCounts(capture.Light, "R", 1, texture)
	b.addCounts(capture.Light, "G", 1, func(x, y float64) float64 { return texture(x+3.3, y) })
	b.addCounts(capture.Light, "B", 1, func(x, y float64) float64 { return texture(x+0.005*(y-60), y-0.005*(x-80)-1.7) })
	c, img, mask := b.load()
	expect.AllNear(t, "shift of G", c.Report.Filters[1].Shift[:], []float64{3.3, 0}, 0.03)
	expect.Equal(t, "left edge", mask.At(2, 60), raster.Outside)
	expect.Equal(t, "just inside", mask.At(3, 60), 0)
	expect.Equal(t, "bottom edge", mask.At(80, 118), raster.Outside)
	nearBorder := func(x, y int) bool { return x < 7 || y < 5 || x > width-6 || y > height-7 }
	for channel := range 3 {
		expect.AtMost(t, "worst error", worstError(img, channel, texture, nearBorder), 0.008)
	}
	expect.Equal(t, "missing", strings.Join(c.Report.Missing, " "), "darks flats")
}

func TestFullScaleIsFoundWithoutSaturation(t *testing.T) {
	b := newBench(t)
	b.shoot.Saturation, b.shoot.BlackLevel = 0, new(64.0)
	for _, filter := range []string{"R", "G", "B"} {
		b.addCounts(capture.Light, filter, 0, func(x, _ float64) float64 { return min(64+x*x, 4095) })
	}
	c, img, mask := b.load()
	expect.Equal(t, "saturation", c.Report.Saturation, 4095)
	expect.Equal(t, "clipped", mask.Count(raster.Clipped), (width-64)*height)
	expect.Equal(t, "count above black", img.Pixel(10, 0)[0], 100)
}

func TestUselessFlatsAreRefused(t *testing.T) {
	for want, light := range map[string]float64{"clipped": 1e6, "dark": 0} {
		b := newBench(t)
		b.add(capture.Dark, "", 0.1, 1, level(0))
		b.add(capture.Flat, "", 0.1, 1, level(light))
		for _, filter := range []string{"R", "G", "B"} {
			b.add(capture.Light, filter, 0.1, 1, level(1e4))
		}
		_, err := Open(t.Context(), b.shoot)
		expect.Error(t, err, "1.tif", want)
	}
}
