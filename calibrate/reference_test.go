package calibrate

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/spectral"
)

func checkerLayout(t *testing.T) chart.Layout {
	t.Helper()
	layout, err := chart.ParseLayout("colorchecker24")
	expect.NoError(t, err)
	return layout
}

func TestEveryKindOfReferenceGivesTheSameColours(t *testing.T) {
	m := checkerSeenBy(t, narrowBands(450, 540, 610))
	radiance := m.Light.Spectrum.Scale(300 / colorimetry.CIE1931.Radiance(m.Light.Spectrum)[1])
	m.Light = Light{White: m.Light.White.WithY(300), Absolute: true, Spectrum: radiance}
	_, reflectances := colorimetry.ColorChecker()
	grid := colorimetry.Grid(380, 780, 1)
	spectra := func(factor func(nm float64) float64) func(int) []float64 {
		return func(i int) []float64 {
			return colorimetry.Tabulate(grid, func(nm float64) float64 { return reflectances[i].At(nm) * factor(nm) }).Values
		}
	}
	xyz := func(scale float64) func(int) []float64 {
		return func(i int) []float64 { c := m.Patches[i].Reference.Scale(scale); return c[:] }
	}
	list := func(values []float64) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",")
	}
	for want, c := range map[string]struct {
		heading string
		row     func(patch int) []float64
	}{
		"radiance, by":           {list(grid), spectra(radiance.At)},
		"reflectance, by":        {list(grid), spectra(func(float64) float64 { return 1 })},
		"reflectance in percent": {list(grid), spectra(func(float64) float64 { return 100 })},
		"radiance in mW":         {list(grid), spectra(radiance.Scale(1000).At)},
		"XYZ in cd/m²":           {"X,Y,Z", xyz(3)},
		"XYZ with white at 100":  {"X,Y,Z", xyz(1)},
		"Lab":                    {"L*,a*,b*", func(i int) []float64 { c := m.Patches[i].Reference.Lab(colorimetry.D65()); return c[:] }},
		"times as bright":        {list(grid), spectra(func(nm float64) float64 { return radiance.At(nm) * 10 })},
	} {
		shoot := &capture.Shoot{Dir: t.TempDir()}
		text := "name," + c.heading + "\n"
		for i, p := range slices.Backward(m.Patches) {
			text += p.Name + "," + list(c.row(i)) + "\n"
		}
		expect.NoError(t, os.WriteFile(shoot.Path("ref.csv"), []byte(text), 0o666))
		ref, err := readReference(shoot, capture.Chart{Reference: "ref.csv"}, checkerLayout(t))
		expect.NoError(t, err)
		interpretation, err := ref.interpret(m, m.Patches)
		if want == "times as bright" {
			expect.Error(t, err, want)
			unmeasured := *m
			unmeasured.Light.Absolute = false
			_, err = ref.interpret(&unmeasured, m.Patches)
			expect.Error(t, err, "--plate-spectrum")
			continue
		}
		expect.NoError(t, err)
		expect.Contains(t, interpretation.quantity, want)
		for i, got := range interpretation.colours {
			expect.AllNear(t, want, got[:], xyz(3)(i), 0.02)
		}
	}
}

func TestPatchesAreMatchedByName(t *testing.T) {
	layout := checkerLayout(t)
	named := func(name func(i int) string) (samples []spectral.Sample) {
		for k := range 24 {
			i := k * 7 % 24
			samples = append(samples, spectral.Sample{Name: name(i), Lab: &colorimetry.Lab{float64(i)}})
		}
		return samples
	}
	for style, name := range map[string]func(i int) string{
		"numbers":   func(i int) string { return fmt.Sprint(i + 1) },
		"from zero": func(i int) string { return fmt.Sprintf("Patch %02d", i) },
		"X-Rite":    func(i int) string { return fmt.Sprintf("%c:%d", 'A'+i%6, i/6+1) },
		"Argyll":    func(i int) string { return fmt.Sprintf("%c%02d", 'a'+i/6, i%6+1) },
		"names": func(i int) string {
			return strings.ToUpper(strings.ReplaceAll(layout.PatchName(i), " ", "_")) + " (.05 D)"
		},
	} {
		ordered, err := matchPatches(named(name), layout)
		expect.NoError(t, err)
		for i, s := range ordered {
			expect.Equal(t, style, s.Lab[0], float64(i))
		}
	}
	for want, name := range map[string]func(i int) string{
		"both name patch":     func(i int) string { return fmt.Sprint(max(i, 1)) },
		"a grid of 3 by 8":    func(i int) string { return fmt.Sprintf("%c%d", 'A'+i/8, i%8+1) },
		"not the name of one": func(i int) string { return strings.Replace(layout.PatchName(i), "cyan", "teal", 1) },
	} {
		_, err := matchPatches(named(name), layout)
		expect.Error(t, err, want)
	}
}

// X-Rite's and Argyll's files, in their several orders and namings, must put like colours on each patch.
func TestRealReferencesAgreeWithTheBuiltInOnes(t *testing.T) {
	light, err := namedLight("D50")
	expect.NoError(t, err)
	for path, name := range map[string]string{
		"instrument-files/ColorChecker24_After_Nov2014.txt":  "colorchecker24",
		"instrument-files/ColorChecker24_Before_Nov2014.txt": "colorchecker24",
		"instrument-files/CC_Avg30_spectrum_CGATS.txt":       "colorchecker24",
		"spectra/ccsg_ref.cie":                               "colorchecker-sg-pre2014",
		"spectra/CCSG_Reflectance_Data.csv":                  "colorchecker-sg-post2014",
	} {
		layout, err := chart.ParseLayout(name)
		expect.NoError(t, err)
		colours := func(file string) []colorimetry.XYZ {
			ref, err := readReference(&capture.Shoot{}, capture.Chart{Reference: file}, layout)
			expect.NoError(t, err)
			interpretation, err := ref.interpret(&Measurement{Light: light}, nil)
			expect.NoError(t, err)
			return interpretation.colours
		}
		want := colours("")
		for i, got := range colours(testenv.Data(t, path)) {
			difference := colorimetry.DeltaE00(want[i].Lab(light.White), got.Lab(light.White))
			expect.AtMost(t, fmt.Sprint(path, ", patch ", i+1), difference, 5)
		}
	}
}
