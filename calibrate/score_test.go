package calibrate

import (
	"math"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
)

// scored returns a patch that has the colour reference and was measured as measured.
func scored(reference, measured colorimetry.LCh) Patch {
	white := colorimetry.D65()
	return Patch{Result: compare(reference.Lab().XYZ(white), measured.Lab().XYZ(white), white)}
}

// CIEDE2000 between two greys whose mean L* is 50 is their difference in L*.
func TestSummaryOfElevenKnownErrors(t *testing.T) {
	var patches []Patch
	for _, size := range []float64{4, 22, 1, 9, 2, 10, 7, 3, 8, 6, 5} {
		patches = append(patches, scored(colorimetry.LCh{50 - size/2, 0, 0}, colorimetry.LCh{50 + size/2, 0, 0}))
	}
	e := summarise(patches)
	expect.Near(t, "mean", e.DeltaE00.Mean, 7, 1e-6)
	expect.Near(t, "90th percentile", e.DeltaE00.P90, 10, 1e-6)
	expect.Near(t, "maximum", e.DeltaE00.Max, 22, 1e-6)
}

func TestErrorsAreSplitIntoLightnessChromaAndHue(t *testing.T) {
	e := summarise([]Patch{
		scored(colorimetry.LCh{50, 0, 0}, colorimetry.LCh{46, 0, 0}),
		scored(colorimetry.LCh{50, 40, 30}, colorimetry.LCh{50, 32, 30}),
		scored(colorimetry.LCh{50, 12, 90}, colorimetry.LCh{50, 12, 30}), // the chord of 60° is as long as the radius
		scored(colorimetry.LCh{50, 20, 200}, colorimetry.LCh{50, 20, 200}),
	})
	expect.Near(t, "lightness", e.Split.Lightness, 4.0/4, 1e-6)
	expect.Near(t, "chroma", e.Split.Chroma, 8.0/4, 1e-6)
	expect.Near(t, "hue", e.Split.Hue, 12.0/4, 1e-6)
	expect.Near(t, "CIE 1976 mean", e.DeltaE76.Mean, 24.0/4, 1e-6)
	expect.Near(t, "CIE 1976 maximum", e.DeltaE76.Max, 12, 1e-6)
	expect.Near(t, "CIE 1976 mean of the greys", *e.DeltaE76.GreyMean, 4, 1e-6)
}

func TestGreyScaleOfACameraThatSquaresLuminance(t *testing.T) {
	var patches []Patch
	for _, root := range []float64{0.9, 0.7, 0.5} { // the cube root of the luminance factor
		patches = append(patches, scored(colorimetry.LCh{116*root - 16, 0, 0}, colorimetry.LCh{116*root*root - 16, 0, 0}))
	}
	greys := summarise(patches).GreyScale
	expect.Near(t, "exponent", greys.Exponent, 2, 1e-6)
	expect.Near(t, "worst lightness", greys.WorstLightness, 116*(0.25-0.5), 1e-6)
}

func TestGammaEncodedResponsesAreReported(t *testing.T) {
	m := checkerSeenBy(t, func(reflectance colorimetry.Spectrum, _ colorimetry.XYZ) []float64 {
		return colorimetry.Tabulate([]float64{450, 540, 610}, func(nm float64) float64 { return math.Pow(reflectance.At(nm), 1/2.2) }).Values
	})
	expectWarning(t, mustFit(t, m, Options{KeepOutliers: true}).Warnings, "gamma-encoded")
}

func TestBothTheMeanAndThe90thPercentileAreLimited(t *testing.T) {
	for summary, want := range map[Summary00]bool{
		{Mean: 1.9, P90: 3.9, Max: 50}: true,
		{Mean: 2.1, P90: 3.9}:          false,
		{Mean: 1.9, P90: 4.1}:          false,
	} {
		if got := (Errors{DeltaE00: summary}).Within(2); got != want {
			t.Errorf("%+v is within a tolerance of 2: %t, want %t", summary, got, want)
		}
	}
}

func TestAPassIsJudgedOnCrossValidatedErrorsIfThereAreAny(t *testing.T) {
	good := Errors{DeltaE00: Summary00{Mean: 1, P90: 2}}
	bad := Errors{DeltaE00: Summary00{Mean: 3, P90: 6}}
	expect.Equal(t, "good on unseen patches", (&Calibration{Errors: good, CrossValidated: &good}).Passes(), true)
	expect.Equal(t, "good only on fitted patches", (&Calibration{Errors: good, CrossValidated: &bad}).Passes(), false)
	expect.Equal(t, "good, and not cross-validated", (&Calibration{Errors: good}).Passes(), true)
	expect.Equal(t, "bad, and not cross-validated", (&Calibration{Errors: bad}).Passes(), false)
}
