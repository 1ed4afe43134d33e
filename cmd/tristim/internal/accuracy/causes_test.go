package accuracy

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// measuredSession returns a session whose plate was measured, and its outcome.
func measuredSession(t *testing.T) (session, outcome) {
	for seed := uint64(0); ; seed++ {
		s := newSession(t, rand.New(rand.NewPCG(seed, 0)))
		if s.chart.WhitePlate.Spectrum != "" && s.chart.Illuminant != "A" {
			clean, err := s.develop(t)
			expect.NoError(t, err)
			expect.Equal(t, "serious warnings without a mishap", len(clean.serious()), 0)
			return s, clean
		}
	}
}

func shiftGrid(pitches float64) func(*take) {
	return func(k *take) {
		corners := slices.Clone(k.Charts[0].Corners)
		dx, dy := pitches*(corners[1][0]-corners[0][0])/5, pitches*(corners[1][1]-corners[0][1])/5
		for i := range corners {
			corners[i] = raster.Point{corners[i][0] + dx, corners[i][1] + dy}
		}
		k.Charts[0].Corners = corners
	}
}

func grey(reflectance float64) func(float64) float64 {
	return func(float64) float64 { return reflectance }
}

func yellowish(nm float64) float64 { return min(0.7+(nm-400)/600, 0.95) }

func TestTheCauseIsNamedWithoutItsSymptoms(t *testing.T) {
	s, clean := measuredSession(t)
	expect.Equal(t, "edition", clean.calibration.Charts[0].Edition, "made before November 2014")
	type cause struct {
		code, says string
		change     func(*take)
	}
	causes := []cause{
		{code: "grid-off", says: "cross an edge", change: shiftGrid(0.5)},
		{code: "grid-off", says: "a whole patch off", change: shiftGrid(1)},
		{code: "reference-mismatch", says: "nothing like", change: func(k *take) { k.listReference(func(i int) int { return i * 7 % 24 }) }},
		{code: "chart-edition", says: "colorchecker24-pre2014", change: func(k *take) { k.Charts[0].Layout = "colorchecker24-post2014" }},
		{code: "plate-tiny", says: "4 pixels", change: func(k *take) { k.WhitePlate.Region[2], k.WhitePlate.Region[3] = 2, 2 }},
		{code: "plate-dark", says: "white_plate.reflectance", change: func(k *take) { k.usePlate(grey(0.68)) }},
		{code: "plate-coloured", says: "b* +", change: func(k *take) { k.usePlate(yellowish) }},
		{code: "plate-uneven", says: "varies", change: func(k *take) { k.onPlate(func(_ string, x float64) float64 { return 1 - 0.25*x }) }},
	}
	for name, order := range referenceOrders {
		causes = append(causes, cause{code: "reference-order", says: name, change: func(k *take) { k.listReference(order) }})
	}
	for _, want := range causes {
		k := s.chart.clone()
		want.change(k)
		c, err := calibrate.FromShoot(t.Context(), k.write(t), calibrate.Options{})
		expect.NoError(t, err)
		warnings := slices.DeleteFunc(c.AllWarnings(), func(w warn.Warning) bool { return w.Severity == warn.LevelNote })
		if !c.Passes() {
			expect.Equal(t, "first warning", warnings[0].Code, "calibration-fails")
			warnings = warnings[1:]
		}
		expect.Equal(t, want.says, strings.Join(codes(warnings), " "), want.code)
		expect.Contains(t, strings.Join(warnings.Texts(), ""), want.says)
	}
}

func TestWhatIsStatedIsAllowedFor(t *testing.T) {
	s, clean := measuredSession(t)
	luminance := colorimetry.CIE1931.Radiance(s.scene.radiance)[1]
	plate := func(reflectance func(float64) float64) func(*take) {
		return func(k *take) {
			k.usePlate(reflectance)
			k.statePlate(reflectance)
		}
	}
	for name, change := range map[string]func(*take){
		"a grey plate":      plate(grey(0.68)),
		"a yellowish plate": plate(yellowish),
		"a grey plate that was not measured": func(k *take) {
			plate(grey(0.68))(k)
			k.WhitePlate.Spectrum = ""
		},
		"a plate in mW with its luminance": func(k *take) { k.writePlate(fmt.Sprintf("Lv,%.5g\nnm,plate", luminance), grey(1000)) },
	} {
		for _, both := range []bool{false, true} {
			changed := s.clone()
			change(changed.scene)
			if both {
				change(changed.chart)
			}
			o, err := changed.develop(t)
			expect.NoError(t, err)
			// Another plate changes the alignment a little, and with it single pixels, so a large region is compared.
			region := raster.Region{20, 60, 200, 110}
			want := meanOf(clean.pixels, region).Lab(clean.metadata.White)
			expect.AtMost(t, name, colorimetry.DeltaE00(want, meanOf(o.pixels, region).Lab(o.metadata.White)), 0.15)
			if o.metadata.Absolute {
				expect.Near(t, name+": white", o.metadata.White[1]/clean.metadata.White[1], 1, 1e-3)
			}
			expect.Equal(t, name+" has warnings", strings.Join(codes(o.serious()), " "), "")
		}
	}
}

func TestAGainIsAllowedForBetweenCalibrationAndScene(t *testing.T) {
	s, _ := measuredSession(t)
	s.scene.WhitePlate = nil
	clean, err := s.develop(t)
	expect.NoError(t, err)
	s.scene.retouch(capture.Light, always(times(0.5)))
	s.chart.Gain, s.scene.Gain = "ISO 400", "ISO 200"
	o, err := s.develop(t)
	expect.NoError(t, err)
	expect.AtMost(t, "difference", o.distance(clean), 0.25)
	s.chart.Gain, s.scene.Gain = "60", "0"
	_, err = s.develop(t)
	expect.Error(t, err, "gains differ", "unit is not known")
}

func TestAFailingCalibrationMarksItsImages(t *testing.T) {
	dir := testenv.Data(t, "shoots", "led-12band")
	c := calibrateOn(t, calibrateop.Request{Shoot: dir})
	expect.AtMost(t, "leave-one-out error", c.CrossValidated.DeltaE00.Mean, 5.6)
	expect.Equal(t, "has a ridge", c.Ridge > 0, true)
	expect.AtMost(t, "pixel noise", *c.PixelNoise, 4)
	img, err := xyzimage.Open(developWith(t, c, dir))
	expect.NoError(t, err)
	defer img.Close()
	verdict := img.Metadata.Calibration.Verdict
	expect.Equal(t, "passes", verdict.Pass, false)
	expect.Equal(t, "stored error", verdict.CrossValidated.Mean, c.CrossValidated.DeltaE00.Mean)
	expect.Equal(t, "first warning", img.AllWarnings()[0].Code, "calibration-fails")
}

func TestTheSharedShootsHaveNoSeriousWarning(t *testing.T) {
	for chart, scenes := range map[string][]string{"chart": {"chart", "toys", "bright"}, "toys-7band": {"toys-7band"}} {
		c := calibrateOn(t, calibrateop.Request{Shoot: testenv.Data(t, "shoots", chart)})
		for _, scene := range scenes {
			img, err := xyzimage.Open(developWith(t, c, testenv.Data(t, "shoots", scene)))
			expect.NoError(t, err)
			expect.Equal(t, scene, strings.Join(img.AllWarnings().Only(warn.LevelSerious).Texts(), "\n"), "")
			expect.NoError(t, img.Close())
		}
	}
}

func TestWhatCannotBeToldFromAnotherLampGetsACaution(t *testing.T) {
	s, _ := measuredSession(t)
	s.scene.usePlate(grey(0.8))
	o, err := s.develop(t)
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(codes(o.metadata.WarningDetails), " "), "plate-changed")
}

func TestACalibrationThatCannotBeAppliedNamesItsCause(t *testing.T) {
	s, _ := measuredSession(t)
	s.chart.listReference(referenceOrders["mirrored top to bottom"])
	_, err := s.develop(t)
	expect.Error(t, err, "mirrored top to bottom")
}
