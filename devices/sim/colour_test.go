package sim_test

import (
	"slices"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// leastSquares returns the nearest that a linear map of a's columns comes to b.
func leastSquares(t *testing.T, a, b mat.Matrix) *mat.Dense {
	t.Helper()
	var solution, fitted mat.Dense
	expect.NoError(t, solution.Solve(a, b))
	fitted.Mul(a, &solution)
	return &fitted
}

// Neugebauer's q is the share of a curve's energy that lies in the span of the colour-matching functions.
func TestFiltersAreNearlyColorimetric(t *testing.T) {
	for i, s := range newRig(t, "flat", sim.Options{}).Sensitivities() {
		observer := mat.NewDense(len(s.Values), 3, nil)
		for row, nm := range s.Wavelengths {
			xyz := colorimetry.CIE1931.At(nm)
			observer.SetRow(row, xyz[:])
		}
		projected := leastSquares(t, observer, mat.NewVecDense(len(s.Values), s.Values)).RawMatrix().Data
		q := floats.Dot(projected, projected) / floats.Dot(s.Values, s.Values)
		t.Logf("q of filter %d: %.4f", i+1, q)
		near(t, "q", q, []float64{0.999, 0.99, 0.98}[i], []float64{0.0005, 0.003, 0.005}[i])
		if slices.Min(s.Values) <= 0 || slices.Max(s.Values) > 1 {
			t.Errorf("filter %d spans %g to %g", i+1, slices.Min(s.Values), slices.Max(s.Values))
		}
	}
}

func patchCentres(rig *sim.Rig) []raster.Point {
	charts := rig.Charts()
	return slices.Concat(charts[0].Centres, charts[1].Centres)
}

// flatFielded shoots a scene and the flat, and returns what gives a region's mean in each filter over the flat's.
func flatFielded(t *testing.T, rig *sim.Rig, scene string) func(raster.Region) []float64 {
	t.Helper()
	shoot := func(scene string) (frames [3]*devices.Frame) {
		expect.NoError(t, rig.Show(scene))
		for i := range frames {
			frames[i] = capture(t, rig, i+1, goodExposure)
		}
		return frames
	}
	flats, frames := shoot("flat"), shoot(scene)
	return func(region raster.Region) []float64 {
		means := make([]float64, len(frames))
		for i := range means {
			means[i] = meanSignal(frames[i], region) / meanSignal(flats[i], region)
		}
		return means
	}
}

// calibrate fits a 3x3 to the charts. It returns what applies it, and each patch's remaining dE76.
func calibrate(t *testing.T, rig *sim.Rig) (develop func(means []float64) colorimetry.XYZ, residuals []float64) {
	t.Helper()
	sample := flatFielded(t, rig, "charts")
	centres, white := patchCentres(rig), colorimetry.CIE1931.Radiance(measure(t, rig))
	counts, measured := mat.NewDense(len(centres), 3, nil), mat.NewDense(len(centres), 3, nil)
	for i, p := range centres {
		rig.Aim(p)
		xyz := colorimetry.CIE1931.Radiance(measure(t, rig))
		measured.SetRow(i, xyz[:])
		counts.SetRow(i, sample(around(p, 10)))
	}
	var matrix mat.Dense
	expect.NoError(t, matrix.Solve(counts, measured))
	develop = func(means []float64) (xyz colorimetry.XYZ) {
		mat.NewVecDense(3, xyz[:]).MulVec(matrix.T(), mat.NewVecDense(3, means))
		return xyz
	}
	for i := range centres {
		want := colorimetry.XYZ(measured.RawRowView(i))
		residuals = append(residuals, colorimetry.DeltaE76(develop(counts.RawRowView(i)).Lab(white), want.Lab(white)))
	}
	return develop, residuals
}

func TestAMatrixLeavesAnHonestResidual(t *testing.T) {
	_, residuals := calibrate(t, newRig(t, "charts", sim.Options{Width: 640, Height: 480}))
	mean := floats.Sum(residuals) / float64(len(residuals))
	t.Logf("dE76 over %d patches: mean %.2f, maximum %.2f", len(residuals), mean, slices.Max(residuals))
	near(t, "mean dE76", mean, 1, 0.3)
}

func TestRadiometerAgreesWithTruth(t *testing.T) {
	for _, size := range [][2]int{{160, 120}, {500, 200}, {201, 333}} {
		rig := newRig(t, "charts", sim.Options{Width: size[0], Height: size[1]})
		image, white := truth(t, rig), colorimetry.CIE1931.Radiance(measure(t, rig))
		for _, p := range patchCentres(rig) {
			rig.Aim(p)
			got := colorimetry.CIE1931.Radiance(measure(t, rig))
			near(t, "dE76", colorimetry.DeltaE76(got.Lab(white), xyzAt(image, p).Lab(white)), 0, 0.25)
		}
	}
}

func TestColorCheckerLiesInItsOrder(t *testing.T) {
	rig := newRig(t, "charts", sim.Options{Light: "A", Luminance: 100})
	light, err := colorimetry.Illuminant("A")
	expect.NoError(t, err)
	white := colorimetry.CIE1931.Radiance(measure(t, rig))
	near(t, "x of illuminant A", white.XY()[0], 0.44757, 0.0003)
	near(t, "y of illuminant A", white.XY()[1], 0.40745, 0.0003)
	image, chart := truth(t, rig), rig.Charts()[0]
	_, reflectances := colorimetry.ColorChecker()
	for i, reflectance := range reflectances {
		want := colorimetry.CIE1931.Reflectance(reflectance, light)
		near(t, "dE76", colorimetry.DeltaE76(xyzAt(image, chart.Centres[i]).Lab(white), want.Lab(white)), 0, 0.05)
	}
	if want := []raster.Point{chart.Centres[0], chart.Centres[5], chart.Centres[23], chart.Centres[18]}; !slices.Equal(chart.Corners, want) {
		t.Errorf("corners %v, want %v", chart.Corners, want)
	}
}

// face is a plane that touches the optimal colour solid: no reflectance gives normal·XYZ above limit.
type face struct {
	normal r3.Vec
	limit  float64
}

// optimalFaces bounds the solid, a zonohedron, by planes that are each parallel to the colours of two wavelengths.
func optimalFaces(white colorimetry.Spectrum) []face {
	var colours []r3.Vec
	for i, nm := range white.Wavelengths {
		c := colorimetry.CIE1931.At(nm).Scale(683 * white.Values[i])
		colours = append(colours, r3.Vec{X: c[0], Y: c[1], Z: c[2]})
	}
	var faces []face
	for i := 20; i < 300; i += 10 {
		for j := 25; j < 300; j += 10 {
			f := face{normal: r3.Unit(r3.Cross(colours[i], colours[j]))}
			for _, c := range colours {
				f.limit += max(r3.Dot(f.normal, c), 0)
			}
			faces = append(faces, f)
		}
	}
	return faces
}

// isOutside reports whether a colour lies outside the solid enlarged by a factor.
func isOutside(faces []face, c colorimetry.XYZ, factor float64) bool {
	v := r3.Vec{X: c[0], Y: c[1], Z: c[2]}
	return slices.ContainsFunc(faces, func(f face) bool { return r3.Dot(f.normal, v) > factor*f.limit })
}

func TestOnlyFluorescentAndBacklitScenesLeaveTheOptimalSolid(t *testing.T) {
	for _, scene := range []struct {
		name              string
		beyond, brightest float64 // the least share of pixels outside the solid; the highest luminance over the plate's
	}{{"charts", 0, 1}, {"reflective", 0, 1}, {"fluorescent", 0.1, 1.15}, {"backlit", 0.1, 3.5}} {
		rig := newRig(t, scene.name, sim.Options{Width: 160, Height: 120})
		faces, image := optimalFaces(measure(t, rig)), truth(t, rig)
		outside, brightest := 0, 0.0
		for i := 0; i < len(image.Pix); i += 3 {
			c := colorimetry.XYZ{float64(image.Pix[i]), float64(image.Pix[i+1]), float64(image.Pix[i+2])}
			brightest = max(brightest, c[1])
			if isOutside(faces, c, 1.002) { // The plate lies on the surface, to within the radiometer's noise.
				outside++
			}
		}
		share := float64(outside) / (160 * 120)
		t.Logf("%s: %.3f outside, brightest %.0f", scene.name, share, brightest)
		if share < scene.beyond || scene.beyond == 0 && outside > 0 {
			t.Errorf("%s: %d pixels lie outside the optimal solid", scene.name, outside)
		}
		near(t, scene.name+": highest luminance over the plate's", brightest/300, scene.brightest, 0.1)
	}
}

// The plate is left out, because it lies on the solid's surface.
func TestReflectiveSceneStaysInTheSolidThroughTheCamera(t *testing.T) {
	rig := newRig(t, "charts", sim.Options{Width: 640, Height: 480, ExactShutter: true})
	faces := optimalFaces(measure(t, rig))
	develop, _ := calibrate(t, rig)
	sample, image := flatFielded(t, rig, "reflective"), truth(t, rig)
	smooth := 0
	for y := 5; y < 475; y += 5 {
		for x := 5; x < 635; x += 5 {
			p := raster.Point{float64(x), float64(y)}
			if xyzAt(image, p)[1] > 299 || !isSmooth(image, around(p, 5)) {
				continue
			}
			smooth++
			if xyz := develop(sample(around(p, 2))); isOutside(faces, xyz, 1) {
				t.Fatalf("%v at %v is outside the optimal solid", xyz, p)
			}
		}
	}
	if smooth < 5000 {
		t.Errorf("only %d of about 12,000 places are smooth", smooth)
	}
}

// isSmooth reports whether no tristimulus value in a region differs from the first by more than a quarter.
func isSmooth(image *raster.Image, region raster.Region) bool {
	x0, y0, x1, y1 := region.Edges()
	first := image.Pixel(x0, y0)
	for y := y0; y < y1; y++ {
		for i, value := range image.Row(y)[3*x0 : 3*x1] {
			if ratio := value / first[i%3]; ratio < 0.75 || ratio > 1.25 {
				return false
			}
		}
	}
	return true
}
