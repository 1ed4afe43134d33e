package calibrate

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/spectral"
)

// shootWithTable holds a table in which each column is flat, at its number from 1.
func shootWithTable(t *testing.T, headings []string) *capture.Shoot {
	t.Helper()
	var text strings.Builder
	text.WriteString("nm," + strings.Join(headings, ",") + "\n")
	for nm := 380; nm <= 780; nm += 20 {
		fmt.Fprint(&text, nm)
		for i := range headings {
			fmt.Fprintf(&text, ",%d.0", i+1)
		}
		text.WriteString("\n")
	}
	shoot := &capture.Shoot{Dir: t.TempDir()}
	expect.NoError(t, os.WriteFile(shoot.Path("table.csv"), []byte(text.String()), 0o600))
	return shoot
}

func TestExtraColumnsOfAReferenceAreSetAside(t *testing.T) {
	layout := checkerLayout(t)
	for scheme, name := range map[string]func(i int) string{
		"numbers":   func(i int) string { return strconv.Itoa(i + 1) },
		"positions": func(i int) string { return fmt.Sprintf("%c%d", 'A'+i%6, 1+i/6) },
		"names":     layout.PatchName,
	} {
		headings := []string{"Spectralon"}
		for i := range 24 {
			headings = append(headings, name(23-i))
		}
		ref, err := readReference(shootWithTable(t, append(headings, "mean")), capture.Chart{Reference: "table.csv"}, layout)
		expect.NoError(t, err)
		expect.Equal(t, scheme, ref.samples[0].Values[0], 25)
		expect.Equal(t, scheme, strings.Join(ref.extra, " "), "Spectralon mean")
	}
	var larger []string
	for i := range 30 {
		larger = append(larger, strconv.Itoa(i+1))
	}
	_, err := readReference(shootWithTable(t, larger), capture.Chart{Reference: "table.csv"}, layout)
	expect.Error(t, err, "30 patches", "columns")
	entry := capture.Chart{Reference: "table.csv", Columns: capture.Columns(strings.Join(larger[:24], "\n")), Quantity: "absorbance"}
	ref, err := readReference(shootWithTable(t, larger), entry, layout)
	expect.NoError(t, err)
	expect.Equal(t, "quantity", ref.quantity, spectral.Reflectance)
	expect.Near(t, "patch 2", ref.samples[1].Values[0], 0.01, 1e-12)
}

func TestTheManifestSaysHowToReadThePlate(t *testing.T) {
	shoot := shootWithTable(t, []string{"morning", "noon"})
	shoot.WhitePlate = &capture.WhitePlate{Spectrum: "table.csv", Columns: "noon", Unit: "mW/(sr m2 nm)"}
	light, _, err := readLight(shoot, Light{})
	expect.NoError(t, err)
	flat := colorimetry.Spectrum{Wavelengths: []float64{380, 780}, Values: []float64{0.002, 0.002}}
	expect.Near(t, "Y", light.White[1], colorimetry.CIE1931.Radiance(flat)[1], 0.01)
}
