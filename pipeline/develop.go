// Package pipeline develops a shoot and a calibration into an XYZ image. Its sub-packages analyse and encode such images.
package pipeline

import (
	"context"
	"slices"
	"time"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Development is a shoot's XYZ image, with what went into it. The caller closes it.
type Development struct {
	*xyzimage.Image
	Shoot *capture.Shoot
	// Frames says what was done to the shoot's frames.
	Frames linear.Report
	// Gains are the white-plate correction, in the order of the calibration's filters.
	Gains []float64
	// Camera is the response curve and glare that were undone, if any.
	Camera *camera.Camera

	channels    *linear.Channels
	calibration *calibrate.Calibration
	balance     *calibrate.Balance
}

// Options say how to develop. The zero value gives the defaults of tristim develop.
type Options struct {
	// KeepFocus leaves each filter as sharp as it is, in place of matching them to the softest.
	KeepFocus bool
	// Relight, if not nil, gives the scene's XYZ under that light, with Y = 100 for a perfect white.
	// It and the 10° Observer take the XYZ from estimated spectra, and so need a calibration with a spectral model.
	Relight  *Light
	Observer colorimetry.Observer
}

// Open develops a shoot folder as tristim develop does. The pixels are computed as they are read,
// for instance by [xyzimage.Write].
func Open(ctx context.Context, dir string, calibration *calibrate.Calibration, options Options) (*Development, error) {
	if options.needsSpectra() && calibration.Spectral == nil {
		return nil, ErrNoSpectra
	}
	shoot, err := capture.Open(dir)
	if err != nil {
		return nil, err
	}
	corrections := calibration.Corrections()
	corrections.KeepFocus = options.KeepFocus
	channels, err := linear.OpenWith(ctx, shoot, corrections)
	if err != nil {
		return nil, err
	}
	img, balance, err := Develop(ctx, shoot, channels, calibration)
	if err == nil && options.needsSpectra() {
		err = relight(ctx, img, channels, calibration, balance, options)
	}
	if err != nil {
		_ = channels.Close() // they were only read
		return nil, err
	}
	return &Development{
		Image:       img,
		Shoot:       shoot,
		Frames:      channels.Report,
		Gains:       balance.Gains,
		Camera:      calibration.Camera,
		channels:    channels,
		calibration: calibration,
		balance:     balance,
	}, nil
}

// Warnings returns the texts of [Development.AllWarnings].
func (d *Development) Warnings() []string { return d.AllWarnings().Texts() }

// AllWarnings returns the image's warnings and, once its rows have been read, one of any clipped pixels.
func (d *Development) AllWarnings() warn.List {
	warnings := d.Image.AllWarnings()
	clipped := d.Mask.Count(raster.Clipped)
	if clipped > 0 {
		warnings.Add(warn.Caution("pixels-flagged",
			"%d pixels are clipped: their values are not measurements, and they are flagged in the image", clipped))
	}
	return warnings
}

// Develop applies the white-plate correction and then the calibration to a shoot's channels.
// The image is computed as it is read, so the channels must stay open, and its mask is whole once every row has been read.
// Closing the image closes the channels.
func Develop(
	ctx context.Context, shoot *capture.Shoot, channels *linear.Channels, calibration *calibrate.Calibration,
) (*xyzimage.Image, *calibrate.Balance, error) {
	balance, err := calibration.Balance(ctx, shoot, channels)
	if err != nil {
		return nil, nil, err
	}
	metadata, err := describe(shoot, calibration, balance.Light)
	if err != nil {
		return nil, nil, err
	}
	metadata.Optics = describeOptics(channels)
	source := newDeveloped(channels, calibration.Model, balance)
	img := &xyzimage.Image{Source: source, Mask: source.mask, Metadata: metadata, File: channels}
	// The verdict leads, and faults in the frames come before what they may have caused.
	verdict := slices.DeleteFunc(slices.Clone(balance.WarningDetails), func(w warn.Warning) bool { return w.Code != "calibration-fails" })
	img.Warn(slices.Concat(verdict, channels.Report.WarningDetails, balance.WarningDetails, shoot.AllWarnings())...)
	if calibration.Simulated && !shoot.Simulated {
		img.Warn(warn.Serious("calibration-simulated", "the calibration comes from the simulated rig, but the shoot does not"))
	}
	return img, balance, nil
}

func describe(shoot *capture.Shoot, calibration *calibrate.Calibration, light calibrate.Light) (xyzimage.Metadata, error) {
	file, hash, err := calibration.Identity()
	if err != nil {
		return xyzimage.Metadata{}, err
	}
	metadata := xyzimage.Metadata{
		White:     light.White,
		Absolute:  light.Absolute,
		Shoot:     shoot.Name(),
		Simulated: shoot.Simulated,
		Created:   time.Now().UTC().Truncate(time.Second),
		Calibration: xyzimage.CalibrationRef{
			File:    file,
			SHA256:  hash,
			Fit:     string(calibration.Fit),
			Date:    calibration.Date,
			Filters: calibration.Filters,
			Matrix:  calibration.Matrix,
			Roots:   calibration.Roots,
			Verdict: &xyzimage.Verdict{Pass: calibration.Passes()},
		},
	}
	if calibration.CrossValidated != nil {
		metadata.Calibration.Verdict.CrossValidated = new(xyzimage.ErrorSummary(calibration.CrossValidated.DeltaE00))
	}
	if light.Absolute && len(light.Spectrum.Values) > 0 {
		metadata.Light = &light.Spectrum
	}
	return metadata, nil
}
