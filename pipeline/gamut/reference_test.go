package gamut

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
)

func solidUnder(illuminant string) *Solid {
	light, err := colorimetry.Illuminant(illuminant)
	if err != nil {
		panic(err)
	}
	return NewSolid(light)
}

func referenceUnder(t *testing.T, name, illuminant string, adaptation colorimetry.Adaptation) Boundary {
	r, err := FindReference(name)
	expect.NoError(t, err)
	return r.Boundary(solidUnder(illuminant), adaptation)
}

func TestReferencesMatchTheExpectedTables(t *testing.T) {
	for file, c := range map[string]struct {
		got       Boundary
		tolerance float64
	}{
		"optimal_C": {solidUnder("C").Boundary(), 0.3}, "optimal_D50": {solidUnder("D50").Boundary(), 0.3},
		"optimal_D65": {solidUnder("D65").Boundary(), 0.3}, "pointer_C": {referenceUnder(t, "pointer", "C", colorimetry.VonKries), 0.002},
	} {
		f, err := os.Open(testenv.Data(t, "expected", file+".csv"))
		expect.NoError(t, err)
		rows, err := csv.NewReader(f).ReadAll()
		expect.NoError(t, errors.Join(err, f.Close()))
		var worst float64
		for _, row := range rows[1:] {
			lightness, _ := strconv.Atoi(row[0])
			for hue, cell := range row[1:] {
				want, _ := strconv.ParseFloat(cell, 64)
				worst = max(worst, math.Abs(c.got[lightness/LightnessStep-1][hue]-want))
			}
		}
		expect.AtMost(t, file, worst, c.tolerance)
	}
}

func TestVolumesOfTheReferences(t *testing.T) {
	expect.Near(t, "optimal under D65", solidUnder("D65").Boundary().Volume(), 2_249_500, 1000)
	expect.Near(t, "sRGB at D50", referenceUnder(t, "BT.709", "D50", colorimetry.Bradford).Volume(), 819_000, 1000)
	pointer, optimal := referenceUnder(t, "Pointer", "C", colorimetry.VonKries), solidUnder("C").Boundary()
	expect.Near(t, "Pointer", pointer.Volume(), 783_900, 100)
	expect.Near(t, "its efficiency", pointer.Efficiency(optimal), 35.6, 0.05)
	var highest float64
	for level := range optimal {
		highest = max(highest, 100*pointer.Area(level)/optimal.Area(level))
	}
	expect.Near(t, "its highest area efficiency", highest, 43.8, 0.05)
	coverage, excess := referenceUnder(t, "bt2020", "D65", colorimetry.Bradford).Compare(referenceUnder(t, "srgb", "D65", colorimetry.Bradford))
	expect.Near(t, "BT.2020's coverage of sRGB", coverage, 100, 1e-9)
	expect.Near(t, "its excess", excess, 125, 10)
}

func TestThePapersSampleColours(t *testing.T) {
	solid := solidUnder("D50")
	for lab, want := range map[colorimetry.Lab]Verdict{
		{73.6, 89.1, 95.9}: Beyond, {91.3, 65.2, 8.2}: Beyond, {77.7, 38.1, -8.6}: Inside,
		{101.6, -50.8, 166.3}: AboveWhite, {128.8, 42.1, 89.9}: AboveWhite,
	} {
		expect.Equal(t, fmt.Sprint(lab), solid.Judge(lab, DefaultTolerance), want)
	}
}

func TestEveryReflectanceIsInsideAndTheBoundaryIsTight(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for _, name := range []string{"D50", "A", "F11"} {
		light, _ := colorimetry.Illuminant(name)
		solid, grid := NewSolid(light), colorimetry.Grid(380, 780, 1)
		weights := colorimetry.CIE1931.Weights(grid, light)
		for range 3000 {
			edges := []float64{380 + 400*random.Float64(), 380 + 400*random.Float64(), 380 + 400*random.Float64()}
			slices.Sort(edges)
			flip := random.IntN(2)
			steps := colorimetry.Tabulate(grid, func(nm float64) float64 { i, _ := slices.BinarySearch(edges, nm); return float64((i + flip) % 2) })
			if lab := weights.Apply(steps.Values).Lab(solid.White()); solid.Judge(lab, 0.1) != Inside {
				t.Errorf("%s: %v, of a real reflectance, is judged to be outside", name, lab)
			}
		}
		boundary := solid.Boundary()
		for i := range SurfaceLevels * Hues {
			edge := boundary.Lab(i/Hues, i%Hues).LCh()
			expect.Equal(t, fmt.Sprint(name, " just past ", edge), solid.Contains(colorimetry.LCh{edge[0], edge[1] + 0.2, edge[2]}.Lab()), false)
			lightness := float64(1 + random.IntN(100))
			safe := solid.safeChroma(lightness, edge[2], DefaultTolerance)
			within := colorimetry.LCh{lightness + random.Float64() - 0.5, safe, edge[2] + 10*random.Float64() - 5}
			expect.Equal(t, fmt.Sprint(name, " safe ", within), solid.Judge(within.Lab(), DefaultTolerance), Inside)
		}
	}
}

func TestMinCountMergingAndExclusion(t *testing.T) {
	img := paint(60, 40, func(x, _ int) colorimetry.Lab { return colorimetry.Lab{50, 20 + float64(x)/2, 0} })
	options := plainOptions()
	options.MinCount, options.Exclude = 40, []raster.Region{{50, 0, 10, 40}}
	g, counts, err := FromImage(t.Context(), img, nil, options)
	expect.NoError(t, err)
	expect.Equal(t, "pixels used", counts.Used, 45*34)
	c, _ := g.At(9, 0)
	expect.Equal(t, "column of the fortieth highest", c.Pixel[0], 46)

	merged := Gamut{MinCount: 40}
	for range 2 {
		for c := range g.Colours() {
			merged.Add(c)
		}
	}
	c, _ = merged.At(9, 0)
	expect.Equal(t, "column of the fortieth highest of two images", c.Pixel[0], 47)
}

func BenchmarkOptimalSolid(b *testing.B) {
	for b.Loop() {
		solidUnder("D65").Boundary()
	}
}
