package specfile

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/spectral"
)

// lightFile has a line of notes or headings above a spectrum that is 1 at 560 nm and follows the wavelength to a power.
func lightFile(t *testing.T, top string, power float64) *spectral.Set {
	t.Helper()
	var text strings.Builder
	text.WriteString(top + "\n")
	for nm := 380.0; nm <= 780; nm += 5 {
		fmt.Fprintf(&text, "%g\t%g\n", nm, math.Pow(nm/560, power))
	}
	set, err := Parse("light", []byte(text.String()))
	expect.NoError(t, err)
	return set
}

func TestStatedLuminanceSetsTheScale(t *testing.T) {
	const asItStands = 683 * 106.857 // the integral of V(λ), in nm
	for note, want := range map[string]float64{
		"Lv\t38.75":                  38.75,
		"Luminance [cd/m²]:\t1,2E+2": 120,
		"# Lv (cd/m^2) = 55":         55,
		"Lv\tcd/m2\t55":              55,
		"L: 10 fL":                   34.26,
		"Luminance [cd/sqm]\t7":      7,
		"Lv\t38.75\tchecked":         38.75,
		"Lv\t10\tfL\tchecked":        34.26,
		"Lv\t10\tcd/ft2":             asItStands,
		"Y\t38.75":                   asItStands,
		"Luminance (%)\t38.75":       asItStands,
		"Illuminance\t300":           asItStands,
	} {
		radiance, _, err := lightFile(t, note+"\nnm\tplate", 0).Radiance()
		expect.NoError(t, err)
		got := colorimetry.CIE1931.Radiance(radiance)[1]
		if math.Abs(got/want-1) > 1e-3 {
			t.Errorf("%q gives %g cd/m², want %g", note, got, want)
		}
	}
}

func TestTwoLuminancesAreNotOneWithADecimalComma(t *testing.T) {
	set, err := Options{Columns: []string{"b"}}.Parse("f", []byte("Lv,37,74\nnm,a,b\n"+columns))
	expect.NoError(t, err)
	expect.Equal(t, "luminance", set.Luminance, 0)
}

// The spectrum gives 72,983 lx as it stands.
func TestAnIlluminanceThatTheSpectrumGivesMakesItNoRadiance(t *testing.T) {
	for note, want := range map[string]spectral.Quantity{
		"Illuminance [lx]\t73000": spectral.Irradiance,
		"LUX\t72.98":              spectral.Relative,
		"Ev [fc]\t67.8":           spectral.Relative,
		"LUX\t300":                spectral.Unknown,
		"LUX\t72.98\nLv\t20":      spectral.Unknown,
	} {
		set := lightFile(t, note, 0)
		expect.Equal(t, note, set.Quantity, want)
		_, _, err := set.Radiance()
		expect.Equal(t, note+" is refused", err != nil, want != spectral.Unknown)
	}
}

func TestOtherQuantitiesAreNoRadiance(t *testing.T) {
	for top, want := range map[string]spectral.Quantity{
		"nm\tPhoton radiance (umol/s/m2/sr/nm)":         spectral.Relative,
		"Unit: photons/s/cm2/nm\nnm\tlamp":              spectral.Relative,
		"# quantity photons\nnm\tlamp":                  spectral.Relative,
		"Unit: micromole*m-2*sec-1*nm-1\nnm\tlamp":      spectral.Relative,
		"nm\tlamp (mW/nm)":                              spectral.Flux,
		"nm\tRadiant intensity (W/(sr nm))":             spectral.Flux,
		"Mode/Unit-->\tIrradiance[µWatt/cm²]\nnm\tlamp": spectral.Irradiance,
	} {
		set := lightFile(t, top, 1)
		_, _, err := set.Radiance()
		if set.Quantity != want || err == nil || !strings.Contains(err.Error(), string(want)) {
			t.Errorf("%q is read as %q, with the error %v; want %s, refused by name", top, set.Quantity, err, want)
		}
	}
}

func TestPhotonsAreConvertedToEnergy(t *testing.T) {
	// A light of equal energy has photons in proportion to their wavelength.
	values := lightFile(t, "nm\tµmol/(m² s nm)", 1).Samples[0].Values
	if math.Abs(values[0]/values[len(values)-1]-1) > 1e-6 {
		t.Errorf("the energy goes from %g to %g, want it equal", values[0], values[len(values)-1])
	}
}
