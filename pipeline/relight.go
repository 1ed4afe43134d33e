package pipeline

import (
	"context"
	"errors"
	"fmt"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// ErrNoSpectra says that a calibration cannot estimate spectra.
var ErrNoSpectra = errors.New("the calibration has no spectral model: calibrate again, on charts whose references are spectra")

// Light is a light's relative power, and what to call it.
type Light struct {
	Name  string
	Power colorimetry.Spectrum
}

// needsSpectra reports whether the options ask for another XYZ than the measured one.
func (o Options) needsSpectra() bool { return o.Relight != nil || o.Observer != colorimetry.CIE1931 }

// relight turns a developed image into that of the estimated spectra, under the options' light and for their observer.
func relight(
	ctx context.Context, img *xyzimage.Image, channels *linear.Channels, calibration *calibrate.Calibration, balance *calibrate.Balance, options Options,
) error {
	m := &img.Metadata
	light := balance.Light.Spectrum
	if options.Relight != nil {
		light = options.Relight.Power
		m.Relit = options.Relight.Name
		m.Absolute = false
	}
	if len(light.Values) == 0 {
		return errors.New("another observer needs the light's spectrum, and the shoot has only its XYZ: name a light to relight it by")
	}
	m.White = options.Observer.White(light)
	if !m.White.IsWhite() {
		return fmt.Errorf("the light %s has no power that the observer sees", m.Relit)
	}
	if m.Absolute {
		m.White = options.Observer.Radiance(light)
	}
	m.Light = &light
	m.Observer = options.Observer.Degrees()

	model := calibration.Spectral.Under(light, options.Observer)
	gains := make([]float64, len(balance.SurfaceGains))
	for i, gain := range balance.SurfaceGains {
		gains[i] = gain * m.White[1] / 100
	}
	source := newDeveloped(channels, model, &calibrate.Balance{Order: balance.Order, Gains: gains})
	img.Source, img.Mask = source, source.mask
	m.Calibration.Fit, m.Calibration.Matrix, m.Calibration.Roots = "spectral", model.Matrix, nil

	warnings, err := judgeSpectra(ctx, newCubeSource(channels, calibration.Spectral, balance), calibration)
	img.Warn(warnings...)
	return err
}
