package chart

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

func labUnderD50(t *testing.T, s spectral.Sample) colorimetry.Lab {
	t.Helper()
	if len(s.Values) == 0 {
		return *s.Lab
	}
	light, err := colorimetry.Illuminant("D50")
	expect.NoError(t, err)
	return colorimetry.CIE1931.Reflectance(s.Spectrum, light).Lab(colorimetry.CIE1931.White(light))
}

// The files name a patch by its column's letter and its row's number.
func TestReferencesAgreeWithPublishedFiles(t *testing.T) {
	for _, c := range []struct {
		layout, file string
		limit        float64 // CIEDE2000
	}{
		{"colorchecker24-post2014", "instrument-files/ColorChecker24_After_Nov2014.txt", 1e-9},
		{"colorchecker-passport", "instrument-files/ColorChecker24_After_Nov2014.txt", 1e-9},
		{"colorchecker24-pre2014", "instrument-files/ColorChecker24_Before_Nov2014.txt", 1.5},
		{"colorchecker-sg-pre2014", "spectra/ccsg_ref.cie", 0.5},
		{"colorchecker-sg-post2014", "spectra/CCSG_Reflectance_Data.csv", 2.5},
	} {
		t.Run(c.layout, func(t *testing.T) {
			layout, err := ParseLayout(c.layout)
			expect.NoError(t, err)
			published, err := specfile.Read(testenv.Data(t, c.file))
			expect.NoError(t, err)
			ours, _ := layout.Reference()
			expect.Equal(t, "patches", len(published.Samples), len(ours.Samples))
			var worst float64
			for _, s := range published.Samples {
				row := 0
				for _, digit := range strings.TrimPrefix(s.Name[1:], ":") {
					row = 10*row + int(digit-'0')
				}
				patch := ours.Samples[(row-1)*layout.Columns+int(s.Name[0]-'A')]
				worst = max(worst, colorimetry.DeltaE00(labUnderD50(t, s), labUnderD50(t, patch)))
			}
			expect.AtMost(t, "worst CIEDE2000", worst, c.limit)
		})
	}
}

func TestFindPassportBesideItsSecondPanel(t *testing.T) {
	s := newStudio(6, 3)
	img, page := s.clutter(200, 240, 3), s.checker(100, 170, 20)
	s.chips(4, 6, 100, 70, 20).draw(img)
	page.draw(img)
	layout, err := ParseLayout("ColorChecker-Passport")
	expect.NoError(t, err)
	found, err := Find(t.Context(), s.expose(img, 0.01), layout)
	expect.NoError(t, err)
	expect.AtMost(t, "offset", worstOffset(t, found, page.corners()), 0.1)
}

func TestFindKeepsShadedPatches(t *testing.T) {
	s := newStudio(7, 3)
	img, chart := s.clutter(240, 180, 0), s.checker(120, 90, 30)
	chart.draw(img)
	for y := range 90 {
		for i := range 3 * (90 - y) { // an edge through the centre of patch 1
			img.Row(y)[i] *= 0.3
		}
	}
	expectChart(t, s.expose(img, 0.005), chart.corners(), 0.1)
}

func expectSGInRandomPoses(t *testing.T, reflectance func(patch int) colorimetry.Spectrum) {
	t.Helper()
	eachStudio(t, func(t *testing.T, s studio) {
		tilt := s.between(-0.7, 0.7)
		pitch := s.between(11, 16) / math.Cos(tilt)
		img, sg := s.clutter(int(22*pitch), int(22*pitch), 10), s.chips(10, 14, 11*pitch, 11*pitch, pitch)
		for i := range sg.colours {
			r := reflectance(i)
			sg.colours[i] = s.see(func(j int) float64 { return r.At(380 + 10*float64(j)) })
		}
		sg.roll, sg.tilt, sg.frame = s.between(0, 2*math.Pi), tilt, s.grey(s.between(0.007, 0.03))
		sg.draw(img)
		found, err := FindAny(t.Context(), s.expose(img, 0.01))
		expect.NoError(t, err)
		if found.Layout.Name != colorCheckerSG || slices.Contains(found.Missing, true) {
			t.Fatalf("found %s without patches %v", found.Layout.Name, missingPatches(found))
		}
		expect.AtMost(t, "offset", worstOffset(t, found, sg.corners()), 0.1)
	})
}

func TestFindSG(t *testing.T) {
	older, _ := builtInNamed("colorchecker-sg-pre2014")
	samples := older.looks().Samples
	expectSGInRandomPoses(t, func(patch int) colorimetry.Spectrum { return samples[patch].Spectrum })
}

// These spectra, listed column by column, are independent of those that the finder estimates.
func TestFindSGOfMeasuredSpectra(t *testing.T) {
	measured, err := specfile.Read(testenv.Data(t, "spectra", "CCSG_Reflectance_Data.csv"))
	expect.NoError(t, err)
	expectSGInRandomPoses(t, func(patch int) colorimetry.Spectrum { return measured.Samples[patch%14*10+patch/14].Spectrum })
}
