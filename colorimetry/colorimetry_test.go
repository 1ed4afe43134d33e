package colorimetry_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	. "github.com/tristim/tristim/colorimetry" //nolint:revive // the formulae read best unqualified
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/spectral/specfile"
)

func illuminant(t *testing.T, name string) Spectrum {
	t.Helper()
	s, err := Illuminant(name)
	expect.NoError(t, err)
	return s
}

func TestCIEDE2000OnSharmasPairs(t *testing.T) {
	data, err := os.ReadFile("testdata/sharma.txt")
	expect.NoError(t, err)
	lines := strings.Split(strings.TrimSpace(string(data)), "\n")[1:]
	expect.Equal(t, "pairs", len(lines), 34)
	for _, line := range lines {
		var p, q Lab
		var want float64
		_, err := fmt.Sscan(line, &p[0], &p[1], &p[2], &q[0], &q[1], &q[2], &want)
		expect.NoError(t, err)
		expect.Near(t, line, DeltaE00(p, q), want, 0.00005)
		expect.Near(t, line+" reversed", DeltaE00(q, p), want, 0.00005)
	}
}

// The chromaticities are those of CIE 15:2004, tables T.3 and T.8, which sum at 5 nm.
// Interpolating to 1 nm widens the lines of the fluorescent lamps a little.
func TestWhitePoints(t *testing.T) {
	for _, c := range []struct {
		name      string
		observer  Observer
		want      XY
		tolerance float64
	}{
		{"A", CIE1931, XY{0.44757, 0.40745}, 2e-5}, {"A", CIE1964, XY{0.45117, 0.40594}, 2e-5},
		{"D65", CIE1931, XY{0.31272, 0.32903}, 2e-5}, {"d65", CIE1964, XY{0.31381, 0.33098}, 3e-5},
		{"D50", CIE1931, XY{0.34567, 0.35851}, 2e-5}, {"D55", CIE1931, XY{0.33243, 0.34744}, 2e-5},
		{"D75", CIE1931, XY{0.29903, 0.31488}, 2e-5}, {"C", CIE1931, XY{0.31006, 0.31616}, 1e-4},
		{"E", CIE1931, XY{1.0 / 3, 1.0 / 3}, 1e-4}, {"F2", CIE1931, XY{0.3721, 0.3751}, 2e-4},
		{"FL7", CIE1931, XY{0.3129, 0.3292}, 2e-4}, {"F11", CIE1931, XY{0.3805, 0.3769}, 3e-4},
	} {
		got := c.observer.White(illuminant(t, c.name)).XY()
		expect.AllNear(t, c.name, got[:], c.want[:], c.tolerance)
	}
	_, err := Illuminant("D6500")
	expect.Error(t, err, "unknown illuminant")
}

func TestObserverMatchesTheCIEsTableAt1nm(t *testing.T) {
	set, err := specfile.Read(testenv.Data(t, "spectra", "cie1931_2deg.csv"))
	expect.NoError(t, err)
	for c, sample := range set.Samples {
		for i, nm := range sample.Wavelengths {
			expect.Near(t, fmt.Sprint(sample.Name, nm), CIE1931.At(nm)[c], sample.Values[i], 0.002)
		}
	}
}

func TestRadianceOfALineOnAFineGrid(t *testing.T) {
	// One watt in a line far narrower than 1 nm, between two whole wavelengths, where ȳ is 1.
	line := Spectrum{Wavelengths: []float64{555.2, 555.4, 555.6}, Values: []float64{0, 5, 0}}
	expect.Near(t, "luminance", CIE1931.Radiance(line)[1], 683, 0.1)
}

func TestEndsAreHeld(t *testing.T) {
	got := CIE1931.Reflectance(Spectrum{Wavelengths: []float64{500, 600}, Values: []float64{0.5, 0.5}}, illuminant(t, "D65"))
	expect.AllNear(t, "half of D65", got[:], []float64{95.047 / 2, 50, 108.883 / 2}, 0.003)
}

func TestCCT(t *testing.T) {
	for name, want := range map[string][2]float64{"A": {2855.5, 0}, "D65": {6503, 0.0032}, "D50": {5002, 0.0032}, "F2": {4224, 0.0018}} {
		kelvin, duv, _ := CIE1931.White(illuminant(t, name)).CCT()
		expect.Near(t, name+" CCT", kelvin, want[0], 2)
		expect.Near(t, name+" Duv", duv, want[1], 1e-4)
	}
	for _, c := range []XY{{0.3, 0.6}, {0.15, 0.06}, {0.7, 0.29}} {
		if kelvin, _, ok := c.XYZ(1).CCT(); ok {
			t.Errorf("%v has a CCT of %g", c, kelvin)
		}
	}
}

// The matrices are Lindbloom's, for his whites, and the one in IEC 61966-2-1.
func TestPublishedMatrices(t *testing.T) {
	d65, d50 := XYZ{0.95047, 1, 1.08883}, XYZ{0.96422, 1, 0.82521}
	for name, c := range map[string][2]Matrix{
		"Bradford":  {Bradford.Matrix(d65, d50), {{1.0478112, 0.0228866, -0.0501270}, {0.0295424, 0.9904844, -0.0170491}, {-0.0092345, 0.0150436, 0.7521316}}},
		"von Kries": {VonKries.Matrix(d65, d50), {{1.0160803, 0.0552297, -0.0521326}, {0.0060666, 0.9955661, -0.0012235}, {0, 0, 0.7578869}}},
		"sRGB":      {SRGB().ToXYZ(), {{0.4124, 0.3576, 0.1805}, {0.2126, 0.7152, 0.0722}, {0.0193, 0.1192, 0.9505}}},
	} {
		for row := range 3 {
			expect.AllNear(t, name, c[0][row][:], c[1][row][:], 5e-5)
		}
	}
}

func TestSpacesRoundTripAndNeverClip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		c := XYZ{random.Float64()*400 - 5, random.Float64()*400 - 5, random.Float64()*400 - 5}
		lab := c.Lab(D65())
		viaLab, viaXY := lab.LCh().Lab().XYZ(D65()), c.XY().XYZ(c[1])
		expect.AllNear(t, "through LCh", viaLab[:], c[:], 1e-9)
		expect.AllNear(t, "through xyY", viaXY[:], c[:], 1e-6)
		other := Lab{50, 20, -30}
		l, chroma, hue := DeltaLCH(other, lab)
		expect.Near(t, "parts of delta E", math.Sqrt(l*l+chroma*chroma+hue*hue), DeltaE76(other, lab), 1e-9)
	}
}

func ExampleXYZ_Lab() {
	red := SRGB().ToXYZ().Apply(XYZ{1, 0, 0})
	fmt.Printf("Lab %.1f, u'v' %.4f\n", red.Lab(SRGB().White.XYZ(1)), red.UV())
	// Output: Lab [53.2 80.1 67.2], u'v' [0.4507 0.5229]
}
