package look

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

// With the knee at 0.6 and the highest P at 1.4, the hyperbola is F = 0.6 + d / (1 + 1.25 d), where d = P - 0.6.
func TestChromaFollowsTheCurveAboveTheKnee(t *testing.T) {
	const lightness, hue = 55, 140
	edge := edgeByScanning(lightness, hue)
	before := []float64{0.5, 0.8, 1, 1.2, 1.4}
	after := []float64{0.5, 0.6 + 0.2/1.25, 0.6 + 0.4/1.5, 0.6 + 0.6/1.75, 1}
	var colours []colorimetry.LCh
	for _, p := range before {
		colours = append(colours, colorimetry.LCh{lightness, p * edge, hue})
	}
	_, out := render(t, colours, Options{CompressGamut: true, Knee: new(0.6)})
	for i, want := range after {
		expect.Near(t, fmt.Sprint("F of ", before[i]), out[i].Lab(White()).LCh()[1]/edge, want, 1e-3)
	}
}

func TestFlaggedPixelsDoNotSetTheCurve(t *testing.T) {
	edge := edgeByScanning(55, 140)
	img := imageOf([]colorimetry.LCh{{55, 1.2 * edge, 140}, {55, 2 * edge, 140}}, 2)
	img.Mask = raster.NewMask(1)
	img.Mask.SetRow(0, []raster.Flags{0, raster.Clipped})
	r, err := Apply(t.Context(), img, colorimetry.Bradford, Options{CompressGamut: true})
	expect.NoError(t, err)
	expect.Near(t, "highest P", r.Curve.Highest, 1.2, 1e-3)
}

func TestTheImagesWhiteBecomesTheDisplays(t *testing.T) {
	tungsten := colorimetry.XYZ{329.55, 300, 106.755}
	pixel := raster.New(1, 1, 3)
	for c, v := range tungsten {
		pixel.Pix[c] = float32(v)
	}
	img := imageOf(make([]colorimetry.LCh, 1), 1)
	img.Source = pixel
	img.Metadata.White = tungsten
	r, err := Apply(t.Context(), img, colorimetry.Bradford, Options{})
	expect.NoError(t, err)
	out, err := raster.Load(t.Context(), r)
	expect.NoError(t, err)
	got := colorimetry.FromPixel(out.Pix)
	expect.AllNear(t, "white", got[:], []float64{95.046, 100, 108.906}, 1e-3) // x 0.3127, y 0.3290
}

func TestLonePixelsAndFaintExcessesDoNotSetTheCurve(t *testing.T) {
	const side = 100
	edge := edgeByScanning(55, 140)
	highest := func(count int, colour colorimetry.LCh) float64 {
		colours := slices.Repeat([]colorimetry.LCh{{55, 0.9 * edge, 140}}, side*side)
		copy(colours, slices.Repeat([]colorimetry.LCh{colour}, count))
		r, err := Apply(t.Context(), imageOf(colours, side), colorimetry.Bradford, Options{CompressGamut: true})
		expect.NoError(t, err)
		return r.Curve.Highest
	}
	expect.Equal(t, "with a noisy white plate", highest(500, colorimetry.LCh{99.99, 2, 30}), 1)
	expect.Equal(t, "with a lone pixel", highest(1, colorimetry.LCh{55, 2 * edge, 140}), 1)
	expect.Equal(t, "with an excess that cannot be seen", highest(500, colorimetry.LCh{55, edge + 1, 140}), 1)
	expect.Near(t, "with a small object", highest(30, colorimetry.LCh{55, 1.5 * edge, 140}), 1.5, 1e-3)
}
