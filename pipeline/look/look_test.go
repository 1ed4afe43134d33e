package look

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

func imageOf(colours []colorimetry.LCh, width int) *xyzimage.Image {
	img := raster.New(width, len(colours)/width, 3)
	for i, c := range colours {
		for k, v := range c.Lab().XYZ(White()) {
			img.Pix[3*i+k] = float32(v)
		}
	}
	return &xyzimage.Image{Source: img, Metadata: xyzimage.Metadata{White: White()}}
}

func render(t testing.TB, colours []colorimetry.LCh, options Options) (*Rendering, []colorimetry.XYZ) {
	r, err := Apply(t.Context(), imageOf(colours, 1), colorimetry.Bradford, options)
	expect.NoError(t, err)
	img, err := raster.Load(t.Context(), r)
	expect.NoError(t, err)
	var out []colorimetry.XYZ
	for pixel := range slices.Chunk(img.Pix, 3) {
		out = append(out, colorimetry.FromPixel(pixel))
	}
	return r, out
}

var fromXYZ = colorimetry.SRGB().ToXYZ().Inverse()

func beyondBT709(c colorimetry.XYZ) float64 {
	rgb := fromXYZ.Apply(c.Scale(0.01))
	return max(-slices.Min(rgb[:]), slices.Max(rgb[:])-1)
}

// edgeByScanning is the boundary by its definition.
func edgeByScanning(lightness, hue float64) float64 {
	chroma := 140.0
	for _, step := range []float64{0.5, 0.005} {
		for chroma > 0 && beyondBT709(colorimetry.LCh{lightness, chroma, hue}.Lab().XYZ(White())) > 0 {
			chroma -= step
		}
		chroma += step
	}
	return chroma
}

func TestCompressionHoldsItsPromises(t *testing.T) {
	const rays, steps = 1500, 12
	random := rand.New(rand.NewPCG(11, 12))
	var colours []colorimetry.LCh
	var shares []float64
	for i := range rays {
		lightness, hue := 1+98*random.Float64(), 360*random.Float64()
		if i%10 == 0 {
			lightness, hue = 92+7*random.Float64(), 95+12*random.Float64() // around the yellow corner
		}
		ray := []float64{0.7, 0.7, 0.7}
		for len(ray) < steps {
			ray = append(ray, 1.6*random.Float64())
		}
		slices.Sort(ray)
		edge := edgeByScanning(lightness, hue)
		for _, p := range ray {
			colours, shares = append(colours, colorimetry.LCh{lightness, p * edge, hue}), append(shares, p)
		}
	}
	r, out := render(t, colours, Options{CompressGamut: true})
	expect.Near(t, "knee", r.Curve.Knee, 0.7, 0.011)
	expect.Near(t, "highest", r.Curve.Highest, 1.6, 0.01)
	expect.Equal(t, "clipped", r.Clipped(), 0)
	previous := 0.0
	for i, in := range colours {
		name, got := fmt.Sprint(in), out[i].Lab(White()).LCh()
		_, _, turn := colorimetry.DeltaLCH(in.Lab(), got.Lab())
		expect.AllNear(t, name+" L* and hue", []float64{got[0], turn}, []float64{in[0], 0}, 2e-3)
		if beyondBT709(out[i]) > 1e-5 || i%steps > 0 && got[1] < previous-5e-3 {
			t.Errorf("%s became %v, which is outside BT.709 or out of order", name, got)
		}
		if shares[i] < r.Curve.Knee && beyondBT709(in.Lab().XYZ(White())) <= 0 {
			expect.Near(t, name+" below the knee", got[1], in[1], 2e-3)
		}
		previous = got[1]
	}
}

func TestCurveMeetsThePapersConditions(t *testing.T) {
	for _, c := range []Curve{{0.5, 1.01}, {0.8, 3}, {0.995, 1000}} {
		const h = 1e-7
		expect.Near(t, "F(Pmax)", c.At(c.Highest), 1, 1e-12)
		expect.Near(t, "slope at the knee", (c.At(c.Knee+h)-c.Knee)/h, 1, 1e-4)
		for p := 0.0; p+0.01 < c.Highest; p += 0.01 {
			expect.Equal(t, "rising", c.At(p+0.01) > c.At(p), true)
		}
	}
}

func TestAnImageInsideBT709IsLeftAloneButForWhatIsAboveWhite(t *testing.T) {
	colours := []colorimetry.LCh{{50, 0, 0}, {50, 0.99 * edgeByScanning(50, 40), 40}, {120, 30, 90}, {math.NaN(), 0, 0}}
	r, out := render(t, colours, Options{CompressGamut: true})
	expect.Near(t, "chroma", out[1].Lab(White()).LCh()[1], colours[1][1], 1e-3)
	expect.Near(t, "above white", out[2][1], 100, 1e-4)
	expect.Equal(t, "clipped", r.Clipped(), 2)
}

func TestExposureSaturationAndRollOff(t *testing.T) {
	colours := []colorimetry.LCh{{40, 20, 200}, {100, 0, 0}, {160, 60, 50}}
	_, out := render(t, colours, Options{Exposure: 1})
	expect.Near(t, "a stop more", out[1][1], 200, 1e-3)
	_, out = render(t, colours, Options{Saturation: new(1.5)})
	got := out[0].Lab(White()).LCh()
	expect.AllNear(t, "more saturated", got[:], []float64{40, 30, 200}, 1e-3)
	_, out = render(t, colours, Options{RollOff: true})
	expect.Near(t, "a mid-tone", out[0].Lab(White())[0], 40, 1e-3)
	expect.Near(t, "white", out[1][1], 90, 1e-3)
	expect.AtMost(t, "a highlight's excess", beyondBT709(out[2]), 0)
	expect.Near(t, "its chromaticity", out[2].UV().Distance(colours[2].Lab().XYZ(White()).UV()), 0, 1e-6)
}

func BenchmarkCompressMegapixel(b *testing.B) {
	colours := make([]colorimetry.LCh, 1<<20)
	for i := range colours {
		colours[i] = colorimetry.LCh{5 + float64(i>>10)/12, float64(i % 97), float64(i%1024) / 3}
	}
	img := imageOf(colours, 1<<10)
	for b.Loop() {
		r, err := Apply(b.Context(), img, colorimetry.Bradford, Options{CompressGamut: true})
		expect.NoError(b, err)
		_, err = raster.Load(b.Context(), r)
		expect.NoError(b, err)
	}
}
