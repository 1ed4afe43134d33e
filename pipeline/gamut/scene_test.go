package gamut

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/hull"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

const sceneWidth, sceneHeight = 400, 300

// beads are shaded balls of six colours, 14 pixels across, beside a white plate and some plain patches.
func beads(x, y int) colorimetry.Lab {
	const pitch = 16
	palette := []colorimetry.Lab{{45, 60, 40}, {80, 0, 75}, {55, -50, 35}, {35, 15, -50}, {50, 50, -20}, {85, 0, 0}}
	switch {
	case x < 80 && y < 60:
		return colorimetry.Lab{100, 0, 0}
	case x < 80:
		return palette[y/60-1]
	}
	// Alternate rows are staggered, so that no pattern lines up with the patches that are sampled.
	row := y / pitch
	x += 7 * row
	u, v := float64(x%pitch-8)/7, float64(y%pitch-8)/7
	colour := palette[(x/pitch*5+row*row)%len(palette)].XYZ(unit)
	shade := math.Sqrt(max(1-u*u-v*v, 0))
	return mix(unit.Scale(0.03), colour, shade).Lab(unit)
}

// camera spoils a scene. Its X is displaced to the right by shift pixels, and then blurred across 5x5 pixels if soft is set.
// noise is the standard deviation at white, as a share of it.
type camera struct {
	shift int
	soft  bool
	noise float64
}

func (c camera) shoot(scene func(x, y int) colorimetry.Lab) *xyzimage.Image {
	truth := paint(sceneWidth, sceneHeight, scene)
	img := raster.New(sceneWidth, sceneHeight, 3)
	random := rand.New(rand.NewPCG(9, 10))
	trueX := func(x, y int) float32 {
		return truth.Pixel(min(max(x-c.shift, 0), sceneWidth-1), min(max(y, 0), sceneHeight-1))[0]
	}
	for i := range sceneWidth * sceneHeight {
		x, y := i%sceneWidth, i/sceneWidth
		pixel := img.Pixel(x, y)
		copy(pixel, truth.Pixel(x, y))
		pixel[0] = trueX(x, y)
		if c.soft {
			pixel[0] = 0
			for k := range 9 {
				pixel[0] += trueX(x+2*(k%3-1), y+2*(k/3-1)) / 9
			}
		}
		for k, white := range colorimetry.D50() {
			pixel[k] += float32(c.noise * math.Sqrt(float64(pixel[k])*white) * random.NormFloat64())
		}
	}
	return &xyzimage.Image{Source: img, Metadata: xyzimage.Metadata{White: colorimetry.D50()}}
}

func measure(t *testing.T, img *xyzimage.Image, options Options) *Result {
	t.Helper()
	result, err := Measure(t.Context(), "scene", img, options)
	expect.NoError(t, err)
	return result
}

func warns(r *Result, code string) bool {
	return slices.ContainsFunc(r.WarningDetails, func(w warn.Warning) bool { return w.Code == code })
}

// falseCells counts the cells that are more than 5 above the true chroma of themselves and their neighbours.
func falseCells(got, truth *Result) (count int) {
	want := truth.Gamut().Boundary()
	for level, row := range got.Gamut().Boundary()[:SurfaceLevels] {
		for hue, chroma := range row {
			highest := 4.0
			for _, near := range want[max(level-1, 0):min(level+2, len(want))] {
				highest = max(highest, near[(hue+Hues-1)%Hues], near[hue], near[(hue+1)%Hues])
			}
			if chroma > highest+5 {
				count++
			}
		}
	}
	return count
}

func TestBeadsKeepTheirColours(t *testing.T) {
	onlyBeads := func(x, y int) colorimetry.Lab { return beads(x+80, y) }
	truth := measure(t, camera{}.shoot(onlyBeads), Options{Edges: NoEdges})
	img := camera{noise: 0.005}.shoot(onlyBeads)
	got := measure(t, img, Options{})
	expect.Near(t, "hull", got.HullVolume, truth.HullVolume, 0.05*truth.HullVolume)
	expect.Equal(t, "false cells", falseCells(got, truth), 0)
	expect.Near(t, "colourful pixels used", *got.ColourfulUsed, 100, 10)
	expect.Equal(t, "cautions", len(got.WarningDetails.Only(warn.LevelCaution)), 0)

	paper := measure(t, img, Options{Edges: PaperEdges})
	expect.AtMost(t, "the paper's hull", paper.HullVolume, 0.05*truth.HullVolume)
	expect.Equal(t, "the paper's method warns", warns(paper, "gamut-few-pixels"), true)
}

func TestFringesAreLeftOutWithAWarning(t *testing.T) {
	truth := measure(t, camera{}.shoot(beads), Options{Edges: NoEdges})
	for name, c := range map[string]camera{"displaced": {shift: 2, noise: 0.005}, "out of focus": {soft: true, noise: 0.005}} {
		img := c.shoot(beads)
		all, got := measure(t, img, Options{Edges: NoEdges}), measure(t, img, Options{})
		expect.Equal(t, name+": the fringes make false cells", falseCells(all, truth) > 30, true)
		expect.AtMost(t, name+": false cells", float64(falseCells(got, truth)), 0.25*float64(falseCells(all, truth)))
		expect.Equal(t, name+": warns of fringes", warns(got, "gamut-fringes"), true)
	}
}

func TestTheRecordOfTheOpticsIsUsed(t *testing.T) {
	img := camera{}.shoot(beads)
	without := measure(t, img, Options{})
	two := new(2.0)
	img.Metadata.Optics = &xyzimage.Optics{
		Residuals:       []*float64{new(0.0), two, two},
		WorstResiduals:  []*float64{new(0.0), two, two},
		FocusDifference: new(0.0),
	}
	with := measure(t, img, Options{})
	expect.Equal(t, "estimated without a record", without.Images[0].Estimated, true)
	expect.Equal(t, "estimated with one", with.Images[0].Estimated, false)
	expect.AtMost(t, "colourful pixels used", *with.ColourfulUsed, 0.6**without.ColourfulUsed)
	expect.Equal(t, "warns", warns(with, "gamut-too-small"), true)
}

func TestNoiseDoesNotInflateTheHull(t *testing.T) {
	quiet, noisy := camera{noise: 0.01}.shoot(beads), camera{noise: 0.04}.shoot(beads)
	want, got := measure(t, quiet, Options{}), measure(t, noisy, Options{})
	expect.Near(t, "hull", got.HullVolume, want.HullVolume, 0.1*want.HullVolume)
	expect.Equal(t, "with no allowance it does", measure(t, noisy, Options{Edges: NoEdges}).HullVolume > 1.2*want.HullVolume, true)
	// At L* 50, Y is 0.184 and f is 0.569. a* takes the noise of X and of Y, and a mean has a fifth of a pixel's.
	sigma := 500 / (3 * 0.569 * 0.569) * 0.04 * math.Sqrt(2*0.184) / 5
	expect.Near(t, "noise", got.Images[0].Noise, sigma, 0.3*sigma)
	expect.Equal(t, "warns", warns(got, "gamut-noise"), true)
}

func TestAVividThingLostBesideALargeOneIsWarnedOf(t *testing.T) {
	img := camera{}.shoot(func(x, y int) colorimetry.Lab {
		if x > 340 && y > 240 {
			return beads(x, y)
		}
		return colorimetry.Lab{50, 30, 0}
	})
	got := measure(t, img, Options{Edges: PaperEdges})
	expect.Near(t, "colourful pixels used", *got.ColourfulUsed, 100, 5)
	expect.Equal(t, "warns", warns(got, "gamut-too-small"), true)
}

// Most pixels never reach the hull, since their bins are known to be inside it.
func TestTheHullIsThatOfEveryMean(t *testing.T) {
	img := camera{noise: 0.02}.shoot(beads)
	pixels := img.Source.(*raster.Image)
	pixels.Pixel(200, 150)[1] = float32(math.NaN())
	var all hull.Builder
	for i := range (sceneWidth - 4) * (sceneHeight - 4) {
		var sum colorimetry.XYZ
		for k := range 25 {
			sum = sum.Add(colorimetry.FromPixel(pixels.Pixel(i%(sceneWidth-4)+k%5, i/(sceneWidth-4)+k/5)))
		}
		all.Add(sum.Scale(1.0 / 25).Lab(colorimetry.D50()))
	}
	got := measure(t, img, Options{Edges: NoEdges, Adaptation: colorimetry.NoAdaptation})
	expect.Near(t, "volume", got.HullVolume, all.Hull().Volume(), 1e-5*got.HullVolume)
	expect.Equal(t, "pixels used", got.Counts.Used, (sceneWidth-4)*(sceneHeight-4)-25)
}

func TestDegenerateScenesHaveNoVolume(t *testing.T) {
	for name, scene := range map[string]func(x, y int) colorimetry.Lab{
		"one colour": func(int, int) colorimetry.Lab { return colorimetry.Lab{50, 20, 30} },
		"black":      func(int, int) colorimetry.Lab { return colorimetry.Lab{} },
		"greys":      func(x, _ int) colorimetry.Lab { return colorimetry.Lab{float64(x / 40 * 10), 0, 0} },
		"no numbers": func(int, int) colorimetry.Lab { return colorimetry.Lab{math.NaN(), 0, 0} },
	} {
		got := measure(t, camera{}.shoot(scene), Options{Adaptation: colorimetry.NoAdaptation, Illuminant: "D50"})
		expect.Near(t, name, got.HullVolume, 0, 1e-3)
		expect.Equal(t, name+" has fringes", warns(got, "gamut-fringes"), false)
		expect.NoError(t, got.Save(filepath.Join(t.TempDir(), "gamut.json")))
	}
}

func TestFlaggedAndExcludedPixelsAreNeverAveragedIn(t *testing.T) {
	img := camera{}.shoot(func(x, y int) colorimetry.Lab {
		if y == 100 && (x == 100 || x == 200) {
			return colorimetry.Lab{50, 80, 30}
		}
		return colorimetry.Lab{50, 30, 30}
	})
	flags := make([]raster.Flags, sceneWidth)
	flags[100] = raster.Clipped
	img.Mask = raster.NewMask(sceneHeight)
	img.Mask.SetRow(100, flags)
	survey, err := NewSurvey(Options{Exclude: []raster.Region{{200, 100, 1, 1}}})
	expect.NoError(t, err)
	verdicts := make([]Verdict, sceneWidth*sceneHeight)
	expect.NoError(t, survey.AddImage(t.Context(), "scene", img, verdicts))
	got := survey.Result()
	expect.Near(t, "chroma", got.Cells[0].Chroma(), 30*math.Sqrt2, 0.05)
	// The clipped pixel's means are colourful ones that are missed. The excluded one's are not wanted.
	expect.Equal(t, "missed", got.Colourful.Total-got.Colourful.Used >= 25, true)
	expect.Equal(t, "colourful pixels", got.Colourful.Total, int64((sceneWidth-2*border)*(sceneHeight-2*border)-25))
	expect.Equal(t, "verdicts", int64(len(slices.DeleteFunc(verdicts, func(v Verdict) bool { return v == Unused }))), got.Counts.Used)
}

func TestHowSurelyColoursAreBeyondTheSolid(t *testing.T) {
	judge := func(lab colorimetry.Lab, calibrationError float64) *Result {
		img := camera{}.shoot(func(int, int) colorimetry.Lab { return lab })
		img.Metadata.Calibration.Verdict = &xyzimage.Verdict{CrossValidated: &xyzimage.ErrorSummary{P90: calibrationError}}
		return measure(t, img, Options{})
	}
	// An optimal colour under 1.5 times the light needs just that much.
	brighter := solidUnder("D50").Boundary().Lab(13, 22).XYZ(unit).Scale(1.5).Lab(unit)
	got := judge(brighter, 1)
	expect.Equal(t, "surely beyond", *got.SurelyBeyondOptimal, 100)
	expect.Near(t, "light", got.LightFactor.Median, 1.5, 0.05)

	for calibrationError, want := range map[float64]float64{0.5: 100, 3: 0} {
		got := judge(colorimetry.Lab{103, 0, 0}, calibrationError)
		expect.Equal(t, "beyond", got.BeyondOptimal, 100)
		expect.Equal(t, "surely beyond", *got.SurelyBeyondOptimal, want)
	}
	impossible := judge(colorimetry.Lab{30, -150, 0}, 1)
	expect.Equal(t, "unexplained", impossible.SurelyBeyondCounts.Unexplained, impossible.Counts.Used)
	expect.Equal(t, "light", impossible.LightFactor, nil)
}

func TestThePapersMethodIsThatOfFromImage(t *testing.T) {
	img := camera{noise: 0.01}.shoot(beads)
	want, counts, err := FromImage(t.Context(), img, nil, ImageOptions{Name: "scene", White: colorimetry.D50()})
	expect.NoError(t, err)
	got := measure(t, img, Options{Dilation: new(DefaultDilation)})
	expect.Equal(t, "counts", got.Counts, counts)
	expect.Equal(t, "cells", cmp.Diff(slices.Collect(got.Gamut().Colours()), slices.Collect(want.Colours())), "")
}

func TestAGamutSavedWithoutAHullGetsThatOfItsCells(t *testing.T) {
	saved := measure(t, camera{}.shoot(beads), Options{Edges: NoEdges})
	volume := saved.HullVolume
	saved.Version, saved.HullVertices, saved.Images = paperVersion, nil, nil
	path := filepath.Join(t.TempDir(), "old.json")
	expect.NoError(t, saved.Save(path))
	loaded, err := Load(path)
	expect.NoError(t, err)
	expect.Near(t, "hull", loaded.HullVolume, 0.95*volume, 0.05*volume)
	expect.Equal(t, "method", loaded.Edges, "paper")
	expect.Equal(t, "says so", warns(loaded, "gamut-hull-of-cells"), true)
}

func TestHullCoverage(t *testing.T) {
	ofReference := func(name string) *Result {
		reference, err := FindReference(name)
		expect.NoError(t, err)
		survey, err := NewSurvey(Options{})
		expect.NoError(t, err)
		expect.NoError(t, survey.AddReference(reference))
		return survey.Result()
	}
	for _, reference := range References() {
		r := ofReference(reference.Name)
		expect.Near(t, reference.Name+" covers itself", r.References[reference.Name].HullCoverage, 100, 0.01)
		expect.Equal(t, reference.Name+" is hollow", r.Hollow, false)
	}
	// A prism of C* 5 from L* 20 to 80 lies in sRGB, and meets 13 of its levels.
	survey, err := NewSurvey(Options{})
	expect.NoError(t, err)
	for i := range 8 {
		survey.add(Colour{Lab: colorimetry.LCh{float64(20 + 60*(i/4)), 5, float64(90 * i)}.Lab()})
	}
	prism := survey.Result()
	expect.Near(t, "volume", prism.HullVolume, 50*60, 1e-6)
	expect.Near(t, "coverage", prism.References["srgb"].HullCoverage, 100*50*13*5/ofReference("srgb").Volume, 1e-4)
	expect.Near(t, "excess", prism.References["srgb"].HullExcess, 0, 1e-9)
	expect.Equal(t, "four cells a level are hollow", prism.Hollow && warns(prism, "gamut-hollow"), true)
}
