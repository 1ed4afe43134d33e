package filters

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

// Scene is a set of surfaces under a light.
type Scene struct {
	LightName, SurfacesName string
	// Light is the relative power, on any scale.
	Light colorimetry.Spectrum
	// Surfaces are reflectances, 1 for a perfect white.
	Surfaces []spectral.Sample
}

// measure simulates a noiseless shoot of the surfaces and a perfect white, whose Y is 100 and highest response 1.
func (s Scene) measure(set []Filter) (*calibrate.Measurement, error) {
	if err := check(set); err != nil {
		return nil, err
	}
	light := sampled(s.Light)
	eye := matchingFunctions()
	camera := make([][]float64, len(set))
	for i, f := range set {
		camera[i] = sampled(f.Spectrum)
	}
	white, plate := colorimetry.XYZ(respond(eye, light, 1)), respond(camera, light, 1)
	if !white.IsWhite() {
		return nil, fmt.Errorf("the light %s has no white: check its spectrum", s.LightName)
	}
	blind := floats.MinIdx(plate)
	if !(plate[blind] > 0) {
		return nil, fmt.Errorf("filter %q passes none of the light %s: leave it out", set[blind].Name, s.LightName)
	}
	eyeGain, cameraGain := 100/white[1], 1/slices.Max(plate)
	m := &calibrate.Measurement{
		Shoot:   "none: derived from the curves of " + strings.Join(Names(set), ", "),
		Filters: Names(set), Plate: respond(camera, light, cameraGain),
		Light: calibrate.Light{Name: s.LightName, White: white.WithY(100), Spectrum: s.Light},
	}
	for i, surface := range s.Surfaces {
		radiance := sampled(surface.Spectrum)
		floats.Mul(radiance, light)
		m.Patches = append(m.Patches, calibrate.Patch{
			Chart: 1, Number: i + 1, Name: surface.Name,
			Response: respond(camera, radiance, cameraGain), Reference: colorimetry.XYZ(respond(eye, radiance, eyeGain)),
		})
	}
	return m, nil
}

func respond(curves [][]float64, radiance []float64, gain float64) []float64 {
	responses := make([]float64, len(curves))
	for i, curve := range curves {
		responses[i] = gain * floats.Dot(curve, radiance)
	}
	return responses
}

// Calibrate fits a calibration to the responses that the curves predict for the scene, with no noise.
// Its errors are those predictions, and its scale is arbitrary, so every shoot that it develops needs a white plate.
func Calibrate(set []Filter, scene Scene, method calibrate.Method) (*calibrate.Calibration, error) {
	if len(set) < 3 {
		return nil, errors.New("colour takes at least three filters")
	}
	m, err := scene.measure(set)
	if err != nil {
		return nil, err
	}
	// The chart is named only after the fit, which would otherwise search it for glare and leave out the worst surfaces.
	c, err := calibrate.Fit(m, calibrate.Options{Method: method, KeepOutliers: true})
	if singular, ok := errors.AsType[*calibrate.SingularError](err); ok {
		return nil, singularCurves{SingularError: singular}
	} else if err != nil {
		return nil, err
	}
	c.Unscaled = true
	c.Charts = []calibrate.Chart{{
		Layout:    fmt.Sprintf("1x%d", len(m.Patches)),
		Reference: scene.SurfacesName,
		Quantity:  "reflectance, seen through the curves",
	}}
	return c, nil
}

// singularCurves words a singular fit for curves, where there is no wheel or chart to check.
type singularCurves struct{ *calibrate.SingularError }

func (e singularCurves) Error() string {
	return fmt.Sprintf("%d reflectances do not determine a fit of %d terms (condition number %.3g): "+
		"give more varied reflectances, or fewer filters that differ more",
		e.Patches, e.Terms, e.Condition)
}

func (e singularCurves) Unwrap() error { return e.SingularError }
