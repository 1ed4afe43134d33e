package linear

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

func ramp(x, y float64) float64 { return 2000 + 50*x + 10*y }

func nowhere(_, _ int) bool { return false }

func expectCodes(t *testing.T, c *Channels, want string) {
	t.Helper()
	var codes []string
	for _, w := range c.Report.WarningDetails {
		codes = append(codes, w.Code)
	}
	expect.Equal(t, "warnings", strings.Join(slices.Compact(codes), " "), want)
}

// addBracket adds frames of a scene, through each filter, whose counts are out by an offset.
func (b *bench) addBracket(scene field, offset float64, exposures ...float64) {
	for _, filter := range []string{"R", "G", "B"} {
		for _, exposure := range exposures {
			b.addCounts(capture.Light, filter, exposure, func(x, y float64) float64 { return max(scene(x, y)*exposure+offset, 0) })
		}
	}
}

func TestNearlyBlackFramesChangeNothing(t *testing.T) {
	b := newBench(t)
	b.addBracket(ramp, 0, 0.5, 1)
	b.addBracket(ramp, -1, 0.0002, 0.0005, 0.001)
	b.addBracket(level(0), 0, 2) // the shutter did not open
	c, img, _ := b.load()
	expect.AtMost(t, "worst error", worstError(img, 2, ramp, nowhere), 1e-3)
	expect.AllNear(t, "exposures", c.Report.Filters[2].Exposures, []float64{0.5, 1}, 1e-4)
	expectCodes(t, c, "frames-dim")
}

func TestADarkFrameWithAHighlightIsKept(t *testing.T) {
	scene := func(x, y float64) float64 {
		if x == 70 && y == 52 {
			return 5e6
		}
		return ramp(x, y)
	}
	b := newBench(t)
	b.addBracket(scene, 0, 0.001, 1)
	_, img, mask := b.load()
	expect.Equal(t, "clipped", mask.Count(raster.Clipped), 0)
	expect.AtMost(t, "worst error", worstError(img, 0, scene, nowhere), 1e-3)
}

func TestAnImplausibleRatioIsNotUsed(t *testing.T) {
	b := newBench(t)
	b.addBracket(ramp, 0, 1)
	b.addBracket(func(x, y float64) float64 { return ramp(x, y) / 2 }, 0, 0.1)
	c, _, _ := b.load()
	expect.AllNear(t, "exposures", c.Report.Filters[0].Exposures, []float64{0.1, 1}, 1e-9)
	expectCodes(t, c, "exposure-ratio")
}

func TestTheSharedDimBracket(t *testing.T) {
	means := func(shortest capture.Seconds) []float64 {
		shoot, err := capture.Open(testenv.Data(t, "awkward", "dim_bracket"))
		expect.NoError(t, err)
		shoot.Frames = slices.DeleteFunc(shoot.Frames, func(f capture.Frame) bool { return f.Exposure < shortest })
		c, err := Open(t.Context(), shoot)
		expect.NoError(t, err)
		defer c.Close()
		img, _, err := c.Load(t.Context(), raster.Region{0, 0, c.Width, c.Height})
		expect.NoError(t, err)
		sums := make([]float64, 3)
		for i, v := range img.Pix {
			sums[i%3] += float64(v)
		}
		return sums
	}
	all, long := means(0), means(0.5)
	for i := range all {
		expect.Near(t, "all frames over the long ones", all[i]/long[i], 1, 0.03)
	}
}

func TestGainsAreAllowedForOrRefused(t *testing.T) {
	b := newBench(t)
	b.addBracket(ramp, 0, 0.25)
	b.addCounts(capture.Light, "G", 0.25, ramp)
	b.shoot.Frames = slices.Delete(b.shoot.Frames, 1, 2)
	b.shoot.Gain = "ISO 100"
	b.shoot.Frames[2].Gain = "ISO 400"
	_, img, _ := b.load()
	for channel := range 3 {
		expect.AtMost(t, "worst error", worstError(img, channel, ramp, nowhere), 2e-3)
	}
	b.shoot.Gain, b.shoot.Frames[2].Gain = "0", "60"
	_, err := Open(t.Context(), b.shoot)
	expect.Error(t, err, "3.tif", "gains differ", "unit is not known")
}

func TestPatternsInThePixelsAreNamed(t *testing.T) {
	for _, test := range []struct {
		want    string
		pattern func(filter, x, y float64) float64
	}{
		{want: "", pattern: func(_, x, _ float64) float64 { return 1 + 0.02*math.Mod(x, 2) }}, // odd and even columns
		{want: "mosaic", pattern: func(_, x, y float64) float64 { return 1 - 0.3*math.Mod(x+y, 2) }},
		{want: "", pattern: func(_, _, y float64) float64 { return 1 + 0.2*math.Sin(y/3) }}, // stripes in the scene
		{want: "flicker", pattern: func(filter, _, y float64) float64 { return 1 + 0.01*math.Sin(y/3+2*filter) }},
	} {
		b := newBench(t)
		for i, filter := range []string{"R", "G", "B"} {
			b.addCounts(capture.Light, filter, 1, func(x, y float64) float64 { return ramp(x, y) * test.pattern(float64(i), x, y) })
		}
		c, _, _ := b.load()
		serious := c.Report.WarningDetails.Only(warn.LevelSerious)
		c.Report.WarningDetails = serious[:min(len(serious), 1)]
		expectCodes(t, c, test.want)
	}
}
