package linear

import (
	"math"
	"slices"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// waves is a scene through a Gaussian of the given sigma, under which a wave of wavenumber k keeps exp(-k²σ²/2) of its size.
func waves(sigma float64) field {
	return func(x, y float64) float64 {
		sum := 8000.0
		for i := range 12 {
			k := 0.25 + 0.06*float64(i)
			sin, cos := math.Sincos(2.4 * float64(i))
			sum += 500 * math.Exp(-k*k*sigma*sigma/2) * math.Sin(k*(x*cos+y*sin)+float64(i*i))
		}
		return sum
	}
}

// throughBarrel shifts a scene, and distorts it by 2 pixels at the corners.
func throughBarrel(scene field) field {
	return func(x, y float64) float64 {
		dx, dy := (x-79.5)/100, (y-59.5)/100
		bulge := 2 * (dx*dx + dy*dy)
		return scene(x+1.3+dx*bulge, y-0.6+dy*bulge)
	}
}

func (b *bench) loadWith(options Options) (*Channels, *raster.Image, *raster.Mask) {
	c, err := OpenWith(b.t.Context(), b.shoot, options)
	expect.NoError(b.t, err)
	b.t.Cleanup(func() { expect.NoError(b.t, c.Close()) })
	img, mask, err := c.Load(b.t.Context(), raster.Region{0, 0, width, height})
	expect.NoError(b.t, err)
	return c, img, mask
}

func alignedBench(t *testing.T, red, green field) *bench {
	b := newBench(t)
	b.shoot.Align = nil
	b.addCounts(capture.Light, "R", 1, red)
	b.addCounts(capture.Light, "G", 1, green)
	return b
}

func nearBorder(x, y int) bool { return min(x, y, width-1-x, height-1-y) < 8 }

func hasWarning(c *Channels, code string) bool {
	return slices.ContainsFunc(c.Report.WarningDetails, func(w warn.Warning) bool { return w.Code == code })
}

func TestDistortionIsUndone(t *testing.T) {
	bent := throughBarrel(waves(0))
	b := alignedBench(t, bent, waves(0))
	c, img, _ := b.load()
	expect.AtMost(t, "error", worstError(img, 1, bent, nearBorder), 0.007) // 0.03 pixels on the steepest slope
	expect.Equal(t, "plain", c.Lens().IsPlain(), false)

	c, img, _ = b.loadWith(Options{PlainGeometry: true})
	expect.Equal(t, "a similarity leaves an error", worstError(img, 1, bent, nearBorder) > 0.02, true)
	expect.Equal(t, "and says so", *c.Report.Filters[1].Residual > 0.05, true)
}

func TestFocusIsMatchedToTheSoftest(t *testing.T) {
	b := alignedBench(t, waves(0.5), waves(1.4))
	c, img, _ := b.load()
	expect.Near(t, "added blur", c.Report.Filters[0].AddedBlur, math.Sqrt(1.4*1.4-0.5*0.5), 0.02)
	expect.Equal(t, "blur added to the softest", c.Report.Filters[1].AddedBlur, 0)
	expect.AtMost(t, "error", worstError(img, 0, waves(1.4), nearBorder), 0.004)
	expect.Equal(t, "says when to refocus", hasWarning(c, "focus-costly"), true)

	c, img, _ = b.loadWith(Options{KeepFocus: true})
	expect.AtMost(t, "change of a kept channel", worstError(img, 0, waves(0.5), nearBorder), 2e-4) // counts are rounded
	expect.Near(t, "difference that remains", *c.Report.FocusDifference, math.Sqrt(1.4*1.4-0.5*0.5), 0.03)
	expect.Equal(t, "warns of fringes", hasWarning(c, "focus-differs"), true)
}

func TestMatchingFocusSpreadsAClippedPixelsFlag(t *testing.T) {
	b := alignedBench(t, func(x, y float64) float64 {
		if x == 80 && y == 60 {
			return saturation
		}
		return waves(0)(x, y)
	}, waves(1.4))
	_, _, mask := b.load()
	expect.Equal(t, "pixels within two sigmas, rounded up", mask.Count(raster.Clipped), 7*7)
	expect.Equal(t, "a corner of them", mask.At(77, 63), raster.Clipped)
}

func TestAKnownLensServesASceneWithoutEdges(t *testing.T) {
	ramp := func(x, _ float64) float64 { return 2000 + 50*x }
	b := alignedBench(t, ramp, func(x, y float64) float64 { return ramp(x-3, y) })
	lens := &Lens{Width: width, Height: height, Filters: []LensFilter{ // against G, and in another order and case
		{Name: "g"},
		{Name: "r", Model: align.Model{Offset: [2]float64{-3, 0}, Blur: -1}},
	}}
	c, img, _ := b.loadWith(Options{Lens: lens})
	expect.AtMost(t, "error", worstError(img, 1, ramp, nearBorder), 1e-4)
	expect.Near(t, "added blur", c.Report.Filters[0].AddedBlur, 1, 1e-9)
	expect.Equal(t, "says so", hasWarning(c, "alignment-from-calibration"), true)

	lens.Width *= 2
	c, _, _ = b.loadWith(Options{Lens: lens})
	expect.Equal(t, "shift from a lens of another size", c.Report.Filters[1].Shift, raster.Point{})
	expect.Equal(t, "says why", hasWarning(c, "lens-other-size"), true)
}

func TestFramesThatAreSaidNotToMoveAreStillMeasured(t *testing.T) {
	b := alignedBench(t, waves(0), func(x, y float64) float64 { return waves(0)(x+1.2, y+0.9) })
	b.shoot.Align = new(false)
	c, _, _ := b.load()
	expect.Equal(t, "shift", c.Report.Filters[1].Shift, raster.Point{})
	expect.Near(t, "residual", *c.Report.Filters[1].Residual, 1.5, 0.05)
	expect.Equal(t, "warns", hasWarning(c, "misregistered"), true)
}

func TestABentTransformIsFollowedToAHundredthOfAPixel(t *testing.T) {
	const slope = 90
	lens := &Lens{Width: width, Height: height, Filters: []LensFilter{
		{Name: "R"},
		{Name: "G", Model: align.Model{Radial: [2]float64{3}, Perspective: [2]float64{0, 2}}},
	}}
	radius := math.Hypot(79.5, 59.5)
	for axis, centre := range []float64{79.5, 59.5} {
		ramp := func(x, y float64) float64 { return 500 + slope*[]float64{x, y}[axis] }
		_, img, _ := alignedBench(t, level(1000), ramp).loadWith(Options{Lens: lens})
		var worst float64
		for y := 8; y < height-8; y++ {
			for x := 8; x < width-8; x++ {
				u := []float64{(float64(x) - 79.5) / radius, (float64(y) - 59.5) / radius}
				want := centre + u[axis]*(radius+3*(u[0]*u[0]+u[1]*u[1])+2*u[1])
				worst = max(worst, math.Abs((float64(img.Pixel(x, y)[1])-500)/slope-want))
			}
		}
		expect.AtMost(t, "pixels off", worst, 0.01)
	}
}
