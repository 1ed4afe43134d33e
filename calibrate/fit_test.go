package calibrate

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
)

// checkerSeenBy measures the built-in ColorChecker and a perfect white under D65, with a function from radiance to responses.
func checkerSeenBy(t *testing.T, camera func(reflectance colorimetry.Spectrum, colour colorimetry.XYZ) []float64) *Measurement {
	t.Helper()
	light, err := namedLight("D65")
	expect.NoError(t, err)
	m := &Measurement{Light: light, Charts: []Chart{{Layout: "colorchecker24"}}, Plate: camera(colorimetry.Spectrum{Wavelengths: []float64{500}, Values: []float64{1}}, light.White)}
	for i := range m.Plate {
		m.Filters = append(m.Filters, string(rune('A'+i)))
	}
	names, reflectances := colorimetry.ColorChecker()
	for i, r := range reflectances {
		colour := colorimetry.CIE1931.Reflectance(r, light.Spectrum)
		m.Patches = append(m.Patches, Patch{Chart: 1, Number: i + 1, Name: names[i], Reference: colour, Response: camera(r, colour)})
	}
	return m
}

var mixing = colorimetry.Matrix{{50, 20, -3}, {-10, 90, 5}, {1, -4, 30}}

func lutherCamera(_ colorimetry.Spectrum, colour colorimetry.XYZ) []float64 {
	response := mixing.Apply(colour)
	return response[:]
}

func narrowBands(wavelengths ...float64) func(colorimetry.Spectrum, colorimetry.XYZ) []float64 {
	return func(reflectance colorimetry.Spectrum, _ colorimetry.XYZ) []float64 {
		return colorimetry.Tabulate(wavelengths, reflectance.At).Values
	}
}

func TestLeastSquaresInvertsALutherCamera(t *testing.T) {
	c, err := Fit(checkerSeenBy(t, lutherCamera), Options{})
	expect.NoError(t, err)
	for row, want := range mixing.Inverse() {
		expect.AllNear(t, "matrix", c.Matrix[row], want[:], 1e-12)
	}
	expect.AtMost(t, "leave-one-out", c.CrossValidated.DeltaE76.Max, 1e-9)
	expect.Equal(t, "patches", c.Errors.Patches, 24)
}

func TestFiltersThatSeeAlikeAreSingular(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	stuckWheel := func(r colorimetry.Spectrum, _ colorimetry.XYZ) []float64 {
		return []float64{r.At(600), r.At(600) * (1 + 5e-4*random.NormFloat64()), r.At(450)}
	}
	for name, m := range map[string]*Measurement{
		"a stuck wheel":      checkerSeenBy(t, stuckWheel),
		"one filter twice":   checkerSeenBy(t, narrowBands(450, 550, 600, 600)),
		"a filter in vain":   checkerSeenBy(t, func(r colorimetry.Spectrum, _ colorimetry.XYZ) []float64 { return []float64{r.At(500), 0, r.At(600)} }),
		"no patches to read": {Filters: []string{"R", "G", "B"}},
	} {
		_, err := Fit(m, Options{})
		if _, ok := errors.AsType[*SingularError](err); !ok {
			t.Errorf("%s: got %v, want a singular fit", name, err)
		}
	}
}

func TestGainsUndoShutterErrors(t *testing.T) {
	for _, bands := range [][]float64{{450, 540, 610}, {440, 480, 520, 560, 600, 640}} {
		c, err := Fit(checkerSeenBy(t, narrowBands(bands...)), Options{})
		expect.NoError(t, err)
		errors := []float64{1.03, 0.97, 1.01, 0.98, 1.02, 1}[:len(bands)]
		twice := Light{White: c.Light.White.Scale(2)}
		exact, err := c.gains(c.Plate, twice)
		expect.NoError(t, err)
		gains, err := c.gains(multiply(c.Plate, errors), twice)
		expect.NoError(t, err)
		expect.AllNear(t, "gains times errors", multiply(gains, errors), exact, 1e-9)
		white := c.XYZ(multiply(c.Plate, exact))
		expect.Near(t, "luminance", white[1], 200, 1e-9)
		if len(bands) == 3 {
			expect.AllNear(t, "white", white[:], twice.White[:], 1e-9)
		}
	}
}

func TestCalibrationFile(t *testing.T) {
	c, err := Fit(checkerSeenBy(t, narrowBands(450, 540, 610)), Options{})
	expect.NoError(t, err)
	path := filepath.Join(t.TempDir(), "cal.json")
	expect.NoError(t, c.Save(path))
	loaded, err := Load(path)
	expect.NoError(t, err)
	expect.Equal(t, "difference", cmp.Diff(c, loaded), "")

	order, err := c.Order([]string{"c", "A", "B"})
	expect.NoError(t, err)
	expect.Equal(t, "order", slices.Equal(order, []int{1, 2, 0}), true)

	for text, want := range map[string]string{
		`{"version": 3, "matrix": "new"}`: "newer", `{}`: "no version", `{"version": 1, "fil`: "damaged",
		`{"version": 1, "filters": ["a", "b", "c"], "fit": "lsq", "light": {"white": [1, 1, 1]}, "matrix": [[1], [2], [3]]}`: "row of its matrix",
	} {
		expect.NoError(t, os.WriteFile(path, []byte(text), 0o666))
		_, err := Load(path)
		expect.Error(t, err, "cal.json", want)
	}
}

func TestAnUnscaledCalibrationNeedsAPlate(t *testing.T) {
	m := checkerSeenBy(t, lutherCamera)
	c := mustFit(t, m, Options{})
	c.Unscaled, m.Plate = true, nil
	_, err := c.Verify(m)
	expect.Error(t, err, "needs a white plate")
}

func FuzzCalibration(f *testing.F) {
	f.Add(`{"version": 1, "filters": ["a", "b", "c"], "fit": "lsq", "light": {"white": [1, 1, 1]}, "matrix": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
		"plate_response": [1, 1, 1], "charts": [{}], "patches": [{"chart": 1, "response": [1, 2, 3]}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		path := filepath.Join(t.TempDir(), "cal.json")
		expect.NoError(t, os.WriteFile(path, []byte(text), 0o666))
		if c, err := Load(path); err == nil {
			if drift := c.DriftFrom(c); drift != nil && drift.Max < 0 {
				t.Errorf("drift %v", drift)
			}
		}
	})
}

func TestAPlateInMilliwattsIsDoubted(t *testing.T) {
	m := checkerSeenBy(t, lutherCamera)
	c := mustFit(t, m, Options{})
	b, err := c.balanceOn(m.Plate, []int{0, 1, 2}, Light{White: m.Light.White.Scale(3000), Absolute: true})
	expect.NoError(t, err)
	expect.Contains(t, fmt.Sprint(b.Warnings), "more than sunlight")
}
