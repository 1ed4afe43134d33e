package calibrate

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

// bells is a camera of bell-shaped sensitivities under D65, with 0.2 % noise.
func bells(width float64, peaks ...float64) func(colorimetry.Spectrum, colorimetry.XYZ) []float64 {
	random := rand.New(rand.NewPCG(7, 8))
	light, _ := colorimetry.Illuminant("D65")
	return func(reflectance colorimetry.Spectrum, _ colorimetry.XYZ) []float64 {
		response := make([]float64, len(peaks))
		for i, peak := range peaks {
			for nm := 380.0; nm <= 780; nm += 2 {
				response[i] += reflectance.At(nm) * light.At(nm) * math.Exp(-(nm-peak)*(nm-peak)/(2*width*width))
			}
			response[i] *= 1 + 0.002*random.NormFloat64()
		}
		return response
	}
}

func ordinaryChart(t *testing.T) *Measurement {
	m := checkerSeenBy(t, bells(32, 595, 545, 450))
	m.Charts[0].Corners = [4]raster.Point{{0, 0}, {5, 0}, {5, 3}, {0, 3}}
	for i := range m.Patches {
		centre := raster.Point{float64(i % 6), float64(i / 6)}
		m.Patches[i].Area = [4]raster.Point{centre, centre, centre, centre}
	}
	return m
}

func mustFit(t *testing.T, m *Measurement, options Options) *Calibration {
	t.Helper()
	c, err := Fit(m, options)
	expect.NoError(t, err)
	return c
}

func TestFaultyPatchesAreNamedAndDoNotBendTheFit(t *testing.T) {
	clean := mustFit(t, ordinaryChart(t), Options{})
	expect.Equal(t, "warnings on a clean chart", strings.Join(clean.Warnings, ""), "")

	m := ordinaryChart(t)
	m.Patches[2].Response, m.Patches[10].Response = m.Patches[10].Response, m.Patches[2].Response
	floats.Scale(0.6, m.Patches[15].Response)
	floats.AddScaled(m.Patches[12].Response, 0.08, m.Plate)
	c := mustFit(t, m, Options{})
	expect.Contains(t, c.Patches[2].LeftOut, "swapped", "patch 11")
	expect.Contains(t, c.Patches[10].LeftOut, "swapped", "patch 3")
	expect.Contains(t, c.Patches[15].LeftOut, "soiled")
	expect.Contains(t, c.Patches[12].LeftOut, "glare")
	expect.Equal(t, "patches in use", c.Errors.Patches, 20)
	expect.AtMost(t, "change of the results", c.DriftFrom(clean).Mean, 0.4)

	kept := mustFit(t, m, Options{KeepOutliers: true})
	expect.Equal(t, "patches in use", kept.Errors.Patches, 24)
	expect.Contains(t, strings.Join(kept.Warnings, ""), "patch 16 (yellow) is suspect", "fails the usual limits")
}

func TestUnevenLightAndGlareAreFoundAndCorrected(t *testing.T) {
	m := ordinaryChart(t)
	for i, p := range m.Patches {
		floats.Scale(1+0.2*(float64(i%6)/5-0.5), p.Response)
		floats.AddScaled(p.Response, 0.015, m.Plate)
	}
	c := mustFit(t, m, Options{})
	expect.Contains(t, strings.Join(c.Warnings, ""), "uneven", "veiling glare")
	expect.AllNear(t, "slope", c.Charts[0].Lighting.Slope[:], []float64{0.2, 0}, 0.02)
	expect.Near(t, "glare", c.Charts[0].Lighting.Glare, 0.015, 0.002)
	expect.Equal(t, "patches in use", c.Errors.Patches, 24)
	clean := mustFit(t, ordinaryChart(t), Options{})
	corrected := mustFit(t, m, Options{CorrectLight: true, Method: Perceptual})
	expect.AtMost(t, "error on a well-lit chart", errorOn(t, corrected, ordinaryChart(t)), clean.Errors.DeltaE00.Mean+0.15)

	same, err := corrected.Verify(m)
	expect.NoError(t, err)
	expect.Near(t, "reported error against the image's", corrected.Errors.DeltaE00.Mean, same.DeltaE00.Mean, 1e-6)
	expect.AtMost(t, "drift on the same frames", same.Drift.Max, 1e-9)
}

func TestPerceptualFitsKeepWhiteAndScaleWithExposure(t *testing.T) {
	m := ordinaryChart(t)
	// The white-plate correction makes the plain fit keep white too.
	plain, err := mustFit(t, m, Options{}).Verify(m)
	expect.NoError(t, err)
	previous := plain.Errors
	for _, method := range []Method{Perceptual, RootPolynomial} {
		c := mustFit(t, m, Options{Method: method})
		expect.AtMost(t, string(method), c.Errors.DeltaE00.Mean, previous.DeltaE00.Mean)
		white := c.XYZ(m.Plate)
		expect.AllNear(t, "white", white[:], m.Light.White[:], 1e-8)
		for _, response := range [][]float64{m.Patches[6].Response, {5, -0.5, 3}, {-1, -2, 0}} {
			want, got := c.XYZ(response).Scale(-7), c.XYZ(multiply(response, []float64{-7, -7, -7}))
			expect.AllNear(t, "scaled", got[:], want[:], 1e-8)
		}
		gains, err := c.gains(multiply(m.Plate, []float64{1.1, 0.9, 1}), m.Light)
		expect.NoError(t, err)
		expect.AllNear(t, "gains", gains, []float64{1 / 1.1, 1 / 0.9, 1}, 1e-8)
		previous = c.Errors
	}
}

func TestPerceptualIsAMinimumOfCIEDE2000(t *testing.T) {
	m := ordinaryChart(t)
	c := mustFit(t, m, Options{Method: Perceptual})
	cost := func(model Model) (sum float64) {
		for _, p := range m.Patches {
			e := compare(p.Reference, model.XYZ(p.Response), m.Light.White).DeltaE00
			sum += e * e
		}
		return sum
	}
	for i := range 12 {
		moved := Model{Matrix: [][]float64{slices.Clone(c.Matrix[0]), slices.Clone(c.Matrix[1]), slices.Clone(c.Matrix[2])}}
		row, column, step := moved.Matrix[i%3], i/3%2, 0.1*float64(i/6*2-1)
		row[column] += step / m.Plate[column]
		row[2] -= step / m.Plate[2]
		expect.AtMost(t, "cost against a neighbour's", cost(c.Model), cost(moved))
	}
}

func TestManyFiltersAreRegularised(t *testing.T) {
	m := checkerSeenBy(t, bells(8, colorimetry.Grid(400, 700, 10)...))
	for _, method := range Methods() {
		c := mustFit(t, m, Options{Method: method})
		expect.Equal(t, string(method)+" has a ridge", c.Ridge > 0, true)
		expect.AtMost(t, string(method), c.CrossValidated.DeltaE00.Mean, 1)
	}
}

func TestWeights(t *testing.T) {
	m := ordinaryChart(t)
	before := mustFit(t, m, Options{}).Patches[17].Result.DeltaE76
	expect.NoError(t, m.Weigh(1, 18, 1000))
	expect.NoError(t, m.Weigh(1, 1, 0))
	c := mustFit(t, m, Options{})
	expect.AtMost(t, "error of the heavy patch", c.Patches[17].Result.DeltaE76, before/10)
	expect.Equal(t, "patches in use", c.Errors.Patches, 23)
	expect.Error(t, m.Weigh(1, 25, 1), "no patch 25")
	expect.Error(t, m.Weigh(1, 2, -1), "weight")
}

func TestVerifyShowsDriftAndAnotherLight(t *testing.T) {
	c := mustFit(t, ordinaryChart(t), Options{})
	same, err := c.Verify(ordinaryChart(t))
	expect.NoError(t, err)
	expect.AtMost(t, "drift", same.Drift.Max, 1e-9)
	expect.Equal(t, "passes", same.Within(UsualTolerance), true)

	aged := checkerSeenBy(t, bells(32, 580, 545, 450))
	aged.Light.Spectrum, err = colorimetry.Illuminant("F7") // the colour of D65, from another spectrum
	expect.NoError(t, err)
	v, err := c.Verify(aged)
	expect.NoError(t, err)
	expect.AtMost(t, "2 against the drift", 2, v.Drift.Mean)
	expect.Equal(t, "passes", v.Within(UsualTolerance), false)
	expect.Contains(t, strings.Join(v.Warnings, ""), "its spectrum differs")
}
