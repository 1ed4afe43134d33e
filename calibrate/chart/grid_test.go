package chart

import (
	"math"
	"strings"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/spectral"
)

func TestParseLayout(t *testing.T) {
	for name, want := range map[string]Layout{"ColorChecker24": classic, " 5X8": {"5x8", 5, 8}, "1 × 6": {"1x6", 1, 6}} {
		if got, err := ParseLayout(name); got != want || err != nil {
			t.Errorf("%q: got %v, %v", name, got, err)
		}
	}
	for _, name := range []string{"", "sg", "5x", "0x3", "-2x-2", "1x1", "2x3x4", "9999999999x9999999999"} {
		if got, err := ParseLayout(name); err == nil {
			t.Errorf("%q: got %v", name, got)
		}
	}
	if a, b := classic.PatchName(0), (Layout{"5x8", 5, 8}).PatchName(12); a != "dark skin" || b != "r2c5" {
		t.Errorf("patch names %q, %q", a, b)
	}
}

// The greys' optical densities are those printed on the chart.
func TestReferenceGreysHaveNominalDensities(t *testing.T) {
	set, ok := classic.Reference()
	if !ok || set.Quantity != spectral.Reflectance || len(set.Samples) != 24 {
		t.Fatalf("got %v, %v", set, ok)
	}
	density := func(s colorimetry.Spectrum) float64 { return -math.Log10(s.Values[(550-380)/10]) }
	for i, want := range []float64{0.05, 0.23, 0.44, 0.70, 1.05, 1.5} {
		if grey := set.Samples[18+i]; math.Abs(density(grey.Spectrum)-want) > 0.02 {
			t.Errorf("%s has density %.3f, want %.2f", grey.Name, density(grey.Spectrum), want)
		}
	}
}

func TestFromCornersFollowsPerspective(t *testing.T) {
	for _, p := range []panel{
		{rows: 5, columns: 8, x: 3000, y: 2000, pitch: 90, roll: 2.5, tilt: 0.8},
		{rows: 2, columns: 2, x: 50, y: 50, pitch: 9, roll: 4, tilt: -0.4},
		{rows: 1, columns: 6, x: 200, y: 200, pitch: 30, roll: 1},
		{rows: 6, columns: 1, x: 200, y: 200, pitch: 30, roll: 1},
	} {
		g, err := FromCorners(Layout{Rows: p.rows, Columns: p.columns}, p.corners())
		if err != nil {
			t.Fatal(err)
		}
		for i, centre := range g.Centres {
			column, row := float64(i%p.columns), float64(i/p.columns)
			if vec(centre).sub(vec(p.project(column, row))).length() > 1e-6 ||
				vec(g.SampledArea(i)[1]).sub(vec(p.project(column+0.25, row-0.25))).length() > 1e-6 {
				t.Errorf("%dx%d, patch %d: centre %v, area %v", p.rows, p.columns, i+1, centre, g.SampledArea(i))
			}
		}
	}
}

func TestFromCornersOfAStrip(t *testing.T) {
	strip := Layout{"1x3", 1, 3}
	if g, err := FromCorners(strip, []raster.Point{{10, 10}, {50, 10}}); err != nil || g.Centres[1] != (raster.Point{30, 10}) {
		t.Errorf("got %v, %v", g, err)
	}
	for _, corners := range [][]raster.Point{{{5, 5}, {5, 5}}, {{0, 0}, {60, 0}, {60, 20}, {0, 20}}, nil} {
		if _, err := FromCorners(strip, corners); err == nil {
			t.Errorf("%v was accepted", corners)
		}
	}
}

func TestFromCornersRefuses(t *testing.T) {
	for cause, corners := range map[string][]raster.Point{
		"not 4":          {{0, 0}, {100, 0}, {100, 60}},
		"anticlockwise":  {{0, 0}, {0, 60}, {100, 60}, {100, 0}},
		"crosses":        {{0, 0}, {100, 0}, {0, 60}, {100, 60}},
		"inside":         {{0, 0}, {100, 0}, {20, 20}, {0, 60}},
		"coincide":       {{0, 0}, {0, 0}, {100, 60}, {0, 60}},
		"nearly in line": {{0, 0}, {100, 0}, {100, 1}, {0, 1}},
		"not a position": {{math.NaN(), 0}, {100, 0}, {100, 60}, {0, 60}},
	} {
		if _, err := FromCorners(classic, corners); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
}
