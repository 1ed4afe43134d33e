package calibrate

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
)

func TestVerifyUndoesShutterErrorsWhateverTheOrderOfTheFilters(t *testing.T) {
	c := mustFit(t, checkerSeenBy(t, lutherCamera), Options{})
	m := checkerSeenBy(t, func(reflectance colorimetry.Spectrum, colour colorimetry.XYZ) []float64 {
		response := lutherCamera(reflectance, colour)
		return []float64{response[2] / 1.05, response[0], response[1] / 0.95}
	})
	m.Filters = []string{"C", "A", "B"}
	v, err := c.Verify(m)
	expect.NoError(t, err)
	expect.AllNear(t, "gains", v.Gains, []float64{1, 0.95, 1.05}, 1e-9)
	expect.AtMost(t, "worst error", v.DeltaE76.Max, 1e-7)
	expect.Equal(t, "warnings", len(v.Warnings), 0)
}

func TestWithoutAPlateTheCalibrationsWhiteComesOutAt100(t *testing.T) {
	m := checkerSeenBy(t, lutherCamera)
	bright := checkerSeenBy(t, lutherCamera) // the same responses, with references in cd/m² under a white of 400
	bright.Light.White = bright.Light.White.Scale(4)
	for i, p := range bright.Patches {
		bright.Patches[i].Reference = p.Reference.Scale(4)
	}
	m.Plate = nil
	v, err := mustFit(t, bright, Options{}).Verify(m)
	expect.NoError(t, err)
	expect.AtMost(t, "worst error", v.DeltaE76.Max, 1e-7)
	expectWarning(t, v.Warnings, "no white plate")
}

func TestUnlikelyGainsAndALightOfAnotherColourAreReported(t *testing.T) {
	m := checkerSeenBy(t, lutherCamera)
	c := mustFit(t, m, Options{})
	order := []int{0, 1, 2}
	plate := slices.Clone(m.Plate)
	plate[1] /= 1.5
	balance, err := c.balanceOn(plate, order, m.Light)
	expect.NoError(t, err)
	expectWarning(t, balance.Warnings, "gains that differ by 50 %")

	// D65 is at u'v' 0.1978, 0.4683 and D50 at 0.2092, 0.4881.
	balance, err = c.balanceOn(m.Plate, order, Light{White: colorimetry.D50().WithY(100)})
	expect.NoError(t, err)
	expectWarning(t, balance.Warnings, "by 0.023 in u'v'")
}

func TestLightThatFallsOffDownTheChartIsFoundAndCorrected(t *testing.T) {
	clean := mustFit(t, ordinaryChart(t), Options{})
	m := ordinaryChart(t)
	for i, p := range m.Patches {
		floats.Scale(1-0.2*(float64(i/6)/3-0.5), p.Response)
	}
	c := mustFit(t, m, Options{CorrectLight: true})
	expect.AllNear(t, "slope", c.Charts[0].Lighting.Slope[:], []float64{0, -0.2}, 0.02)
	expect.Near(t, "error on an evenly lit chart", errorOn(t, c, ordinaryChart(t)), errorOn(t, clean, ordinaryChart(t)), 0.15)
}

// errorOn returns the mean CIEDE2000 of the image that a calibration makes of a chart.
func errorOn(t *testing.T, c *Calibration, m *Measurement) float64 {
	t.Helper()
	v, err := c.Verify(m)
	expect.NoError(t, err)
	return v.DeltaE00.Mean
}

func TestVerifyingOnTheFittedResponsesIsWarnedOf(t *testing.T) {
	c := mustFit(t, ordinaryChart(t), Options{})
	for gain, want := range map[float64]bool{1: true, 1.00002: true, 1.001: false} {
		m := ordinaryChart(t)
		slices.Reverse(m.Filters)
		slices.Reverse(m.Plate)
		for _, p := range m.Patches {
			slices.Reverse(p.Response)
			p.Response[0] *= gain
		}
		v, err := c.Verify(m)
		expect.NoError(t, err)
		expect.Equal(t, "warned", strings.Contains(strings.Join(v.Warnings, ""), "was fitted to"), want)
	}
}

func TestDriftIsNotGivenBetweenDifferentCharts(t *testing.T) {
	c := mustFit(t, ordinaryChart(t), Options{})
	other := ordinaryChart(t)
	for i := range 12 {
		a, b := &other.Patches[i], &other.Patches[23-i]
		a.Response, b.Response = b.Response, a.Response
		a.Reference, b.Reference = b.Reference, a.Reference
	}
	v, err := c.Verify(other)
	expect.NoError(t, err)
	expect.Equal(t, "passes", v.Within(UsualTolerance), true)
	expect.Equal(t, "drift", v.Drift, nil)
}
