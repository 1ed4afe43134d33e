package calibrate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/spectral/specfile"
)

func bell(centre, width float64) func(nm float64) float64 {
	return func(nm float64) float64 { return math.Exp(-(nm - centre) * (nm - centre) / (width * width)) }
}

// mixtures returns the rows of a table of responses and the file of reflectances for mixtures of five
// pigments, as six filters see them. Without noise, the responses determine the spectra exactly.
func mixtures(seed uint64, count int, noise float64) (responses []string, reference string) {
	random := rand.New(rand.NewPCG(seed, 0))
	grid := colorimetry.Grid(400, 700, 10)
	reference = "name," + joinNumbers(grid) + "\n"
	for i := range count {
		spectrum := make([]float64, len(grid))
		for _, centre := range []float64{400, 475, 550, 625, 700} {
			floats.AddScaled(spectrum, 0.05+0.6*random.Float64(), colorimetry.Tabulate(grid, bell(centre, 55)).Values)
		}
		var response []float64
		for _, centre := range []float64{430, 480, 530, 580, 630, 680} {
			response = append(response, floats.Dot(spectrum, colorimetry.Tabulate(grid, bell(centre, 25)).Values)+noise*random.NormFloat64())
		}
		responses = append(responses, fmt.Sprintf("mix%d,%s", i, joinNumbers(response)))
		reference += fmt.Sprintf("mix%d,%s\n", i, joinNumbers(spectrum))
	}
	return responses, reference
}

func joinNumbers(values []float64) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",")
}

func measureTable(t *testing.T, responses []string, reference string) (*Measurement, error) {
	t.Helper()
	dir := t.TempDir()
	table, spectra := filepath.Join(dir, "responses.csv"), filepath.Join(dir, "reference.csv")
	expect.NoError(t, os.WriteFile(table, []byte("patch,a,b,c,d,e,f\n"+strings.Join(responses, "\n")), 0o600))
	expect.NoError(t, os.WriteFile(spectra, []byte(reference), 0o600))
	return MeasureTable(table, spectra, specfile.Options{}, "D50")
}

func fitTable(t *testing.T, responses []string, reference string) *Calibration {
	t.Helper()
	m, err := measureTable(t, responses, reference)
	expect.NoError(t, err)
	c, err := Fit(m, Options{})
	expect.NoError(t, err)
	return c
}

func TestATableGivesTheSpectraOfOtherMixtures(t *testing.T) {
	responses, reference := mixtures(1, 40, 1e-5)
	slices.Reverse(responses) // the names pair them
	path := filepath.Join(t.TempDir(), "cal.json")
	expect.NoError(t, fitTable(t, responses, reference).Save(path))
	c, err := Load(path)
	expect.NoError(t, err)
	expect.AtMost(t, "leave-one-out RMS", *c.CrossValidated.SpectralRMS, 1e-4)

	responses, reference = mixtures(2, 10, 0)
	others, err := measureTable(t, responses, reference)
	expect.NoError(t, err)
	v, err := c.Verify(others)
	expect.NoError(t, err)
	expect.AtMost(t, "RMS", *v.SpectralRMS, 1e-4)
	expect.AtMost(t, "CIEDE2000", v.DeltaE00.Max, 0.05)
	expect.AtMost(t, "CIEDE2000 under F11", v.Spectral.Lights["F11"].Max, 0.05)
	expect.Equal(t, "drift between other patches", v.Drift, nil)
}

func TestSpectralLeaveOneOutIsThatOfARepeatedFit(t *testing.T) {
	responses, reference := mixtures(3, 12, 0.05)
	c := fitTable(t, responses, reference)
	var sum float64
	for out, p := range c.Patches {
		others := slices.DeleteFunc([]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, func(i int) bool { return i == out })
		problem, _ := c.newSpectralProblem(others, c.Spectral.Wavelengths)
		without := SpectralModel{Matrix: problem.solve(c.Spectral.Ridge)}
		sum += rootMeanSquare(without.Reflectance(p.Response).Values, p.Reflectance.Values)
	}
	// The filters' lengths, and so the ridge, differ a little without a patch.
	expect.Near(t, "RMS over that of repeated fits", *c.CrossValidated.SpectralRMS/(sum/12), 1, 0.01)
	expect.AtMost(t, "the least ridge that noise calls for", 1e-6, c.Spectral.Ridge)
}

func TestTablesThatDoNotMatchTheirReference(t *testing.T) {
	responses, reference := mixtures(4, 12, 0.01)
	renamed := strings.ReplaceAll(reference, "mix", "sample")
	m, err := measureTable(t, responses, renamed)
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(m.Warnings, "\n"), "paired in order")
	_, err = measureTable(t, responses[1:], renamed)
	expect.Error(t, err, "12 samples", "11 rows")
	_, err = measureTable(t, responses, strings.Replace(reference, "mix3,", "other,", 1))
	expect.Error(t, err, `"mix3"`)
}

func TestRadianceIsDividedByTheLightWhereThatHasPower(t *testing.T) {
	grid := colorimetry.Grid(380, 780, 1)
	lamp := bell(550, 70)
	ramp := func(nm float64) float64 { return 0.05 + 0.6*min(max((nm-560)/40, 0), 1) }
	got := divideByLight(colorimetry.Tabulate(grid, func(nm float64) float64 { return lamp(nm) * ramp(nm) }), colorimetry.Tabulate(grid, lamp))
	expect.AllNear(t, "wavelengths", got.Wavelengths, colorimetry.Grid(420, 680, 10), 0)
	expect.AllNear(t, "reflectance", got.Values, colorimetry.Tabulate(got.Wavelengths, ramp).Values, 0.003) // a band's mean is out by 0.02 at the corners
}
