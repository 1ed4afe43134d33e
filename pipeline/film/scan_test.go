package film_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/configs"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/pipeline/film"
	"github.com/tristim/tristim/raster"
)

var densities = film.Coding{Quantity: film.Density, Scale: 1}

// convert takes one row of pixels through a film.
func convert(t *testing.T, f *film.Film, coding film.Coding, values []float32) ([]colorimetry.XYZ, *raster.Mask) {
	t.Helper()
	img, err := f.Convert(t.Context(), &raster.Image{Width: len(values) / 3, Height: 1, Channels: 3, Pix: values}, coding)
	expect.NoError(t, err)
	loaded, err := raster.Load(t.Context(), img)
	expect.NoError(t, err)
	colours := make([]colorimetry.XYZ, loaded.Width)
	for i, v := range loaded.Pix {
		colours[i/3][i%3] = float64(v)
	}
	return colours, img.Mask
}

func worstDifference(got, want []colorimetry.XYZ) (worst float64) {
	for i := range want {
		worst = max(worst, colorimetry.DeltaE76(got[i].Lab(colorimetry.D65()), want[i].Lab(colorimetry.D65())))
	}
	return worst
}

// forward returns the colour of plainFilm with some amounts of dye, and the densities that its scanner reads.
func forward(d65 colorimetry.Spectrum, cyan, magenta, yellow float64) (xyz colorimetry.XYZ, scanned [3]float64) {
	density := func(nm float64) float64 {
		nm = min(max(nm, 400), 700)
		triangle := func(peak, reach float64) float64 { return max(0, 1-math.Abs(nm-peak)/reach) }
		return cyan*triangle(650, 100) + magenta*(triangle(550, 100)+0.2*triangle(450, 25)) + yellow*triangle(450, 100)
	}
	var white float64
	for nm := 360.0; nm <= 830; nm++ {
		seen := colorimetry.CIE1931.At(nm).Scale(d65.At(nm))
		xyz, white = xyz.Add(seen.Scale(math.Pow(10, -density(nm)))), white+seen[1]
	}
	for i, nm := range []float64{650, 550, 450} {
		middle, integral := []float64{1.5, 1.4, 1.3}[i], density(nm)
		scanned[i] = 0.1 + min(integral, 1)*(middle-0.1) + max(integral-1, 0)*(3-middle)
	}
	return xyz.Scale(100 / white), scanned
}

func TestKnownColoursAreRecovered(t *testing.T) {
	d65, err := colorimetry.Illuminant("D65")
	expect.NoError(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	var want []colorimetry.XYZ
	var asDensity, asTransmittance []float32
	for range 300 {
		xyz, scanned := forward(d65, 2*random.Float64(), 2*random.Float64(), 1.6*random.Float64())
		want = append(want, xyz)
		for _, d := range scanned {
			asDensity, asTransmittance = append(asDensity, float32(1000*d)), append(asTransmittance, float32(65535*math.Pow(10, -d)))
		}
	}
	for coding, values := range map[film.Coding][]float32{
		{Quantity: film.Density, Scale: 1000}:        asDensity,
		{Quantity: film.Transmittance, Scale: 65535}: asTransmittance,
	} {
		got, mask := convert(t, parse(t, plainFilm), coding, values)
		expect.AtMost(t, "delta E from "+string(coding.Quantity), worstDifference(got, want), 0.1)
		expect.Equal(t, "flagged", mask.Count(raster.Clipped|raster.Outside), 0)
	}
}

func TestTheExampleAgreesWithNumPy(t *testing.T) {
	command := exec.CommandContext(t.Context(), testenv.Python(t, "numpy", "yaml"), "testdata/forward.py", "../../colorimetry/tables")
	command.Stdin = strings.NewReader(configs.ExampleFilm)
	output, err := command.Output()
	expect.NoError(t, err)
	var known struct {
		Scanned []float32
		XYZ     []colorimetry.XYZ
	}
	expect.NoError(t, json.Unmarshal(output, &known))
	expect.Equal(t, "colours", len(known.XYZ), 5000)
	got, mask := convert(t, parse(t, configs.ExampleFilm), densities, known.Scanned)
	expect.AtMost(t, "delta E", worstDifference(got, known.XYZ), 0.1)
	expect.Equal(t, "flagged", mask.Count(raster.Clipped|raster.Outside), 0)
}

func TestPixelsBeyondTheCurveAreHeldAndFlagged(t *testing.T) {
	f, nan, inf := parse(t, plainFilm), float32(math.NaN()), float32(math.Inf(1))
	got, mask := convert(t, f, densities, []float32{0.1, 0.1, 0.1, 0.1, 0.09, 0.1, 3, 3, 3, 3, 3.01, inf, 1, nan, 1})
	for x, want := range []raster.Flags{0, raster.Clipped, 0, raster.Clipped, raster.Outside} {
		expect.Equal(t, "flags", mask.At(x, 0), want)
	}
	expect.AllNear(t, "white", got[0][:], []float64{95.047, 100, 108.883}, 0.01)
	expect.AllNear(t, "too light", got[1][:], got[0][:], 1e-4)
	expect.Equal(t, "too dark", got[3], got[2])
	expect.Equal(t, "not a number", got[4], colorimetry.XYZ{})

	clipping := film.Coding{Quantity: film.Transmittance, Scale: 1000, Saturation: 255}
	_, mask = convert(t, f, clipping, []float32{254, 9, 9, 255, 9, 9, 0, 9, 9, -1, 9, 9})
	for x, want := range []raster.Flags{0, raster.Clipped, raster.Clipped, raster.Clipped} {
		expect.Equal(t, "flags of transmittances", mask.At(x, 0), want)
	}
}

func TestBadScansAreRefused(t *testing.T) {
	f := parse(t, plainFilm)
	_, err := f.Convert(t.Context(), raster.New(1, 1, 1), densities)
	expect.Error(t, err, "3 channels")
	_, err = f.Convert(t.Context(), raster.New(1, 1, 3), film.Coding{Quantity: film.Density})
	expect.Error(t, err, "the scale is 0")
}

func BenchmarkConvert(b *testing.B) {
	f, scan, random := parse(b, configs.ExampleFilm), raster.New(4096, 3072, 3), rand.New(rand.NewPCG(1, 2))
	for i := range scan.Pix {
		scan.Pix[i] = 0.3 + 2.7*random.Float32()
	}
	for b.Loop() {
		img, err := f.Convert(b.Context(), scan, densities)
		expect.NoError(b, err)
		_, err = raster.Load(b.Context(), img)
		expect.NoError(b, err)
	}
}
