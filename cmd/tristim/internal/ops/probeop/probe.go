// Package probeop reads the colour of regions of an image.
package probeop

import (
	"context"
	"errors"
	"fmt"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/probe"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Request asks for the readings of some regions.
type Request struct {
	// Image is a file or, with a Calibration, a shoot.
	Image, Calibration string
	// White, if not nil, replaces the image's own.
	White   *colorimetry.XYZ
	Regions []raster.Region
	// CSV and Plot are files for a shoot's spectra.
	CSV, Plot string
}

// Reading is a region's colour and, if a shoot was probed with a spectral model, its estimated reflectance.
type Reading struct {
	*probe.Reading
	Spectrum *colorimetry.Spectrum `json:"spectrum,omitempty"`
}

// Result is the readings of some regions of an image.
type Result struct {
	White colorimetry.XYZ `json:"white"`
	// Absolute says that luminance is in cd/m².
	Absolute bool `json:"absolute"`
	// Relit and Observer are those of [xyzimage.Metadata].
	Relit    string    `json:"relit,omitempty"`
	Observer int       `json:"observer,omitempty"`
	Readings []Reading `json:"readings"`
	warn.Log
	// CalibrationVerdict is nil unless the image records it.
	CalibrationVerdict *xyzimage.Verdict `json:"calibration_verdict,omitempty"`
}

// Run reads regions of an image or a shoot.
func Run(ctx context.Context, request Request) (*Result, error) {
	if request.Calibration != "" {
		return request.probeShoot(ctx)
	}
	if ops.IsFolder(request.Image) || request.CSV != "" || request.Plot != "" {
		return nil, ops.Invalid(errors.New("a shoot, and the spectra that only a shoot has, need --calibration"))
	}
	img, err := ops.OpenImage(request.Image, request.White)
	if err != nil {
		return nil, err
	}
	defer img.Close()
	return read(ctx, request.Image, img, request.Regions)
}

func read(ctx context.Context, path string, img *xyzimage.Image, regions []raster.Region) (*Result, error) {
	result := &Result{
		White:              img.Metadata.White,
		Absolute:           img.Metadata.Absolute,
		Relit:              img.Metadata.Relit,
		Observer:           img.Metadata.Observer,
		Log:                warn.NewLog(img.AllWarnings()...),
		CalibrationVerdict: img.Metadata.Calibration.Verdict,
	}
	for _, region := range regions {
		reading, err := ReadRegion(ctx, img, region, nil)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if reading.Flagged > 0 {
			result.Warn(warn.Caution("pixels-flagged",
				"%d pixels of region %v are clipped or out of frame, and are left out", reading.Flagged, region))
		}
		result.Readings = append(result.Readings, Reading{Reading: reading})
	}
	return result, nil
}

// ReadRegion reads the pixels of a region that inside accepts, or all if it is nil.
// The 10° observer's colours get no CCT, which is defined for the 2° one.
func ReadRegion(ctx context.Context, img *xyzimage.Image, region raster.Region, inside func(x, y int) bool) (*probe.Reading, error) {
	reading, err := probe.ReadWithin(ctx, img, img.Mask, img.Metadata.White, region, inside)
	if err == nil && img.Metadata.Observer == 10 {
		reading.CCT, reading.Duv = nil, nil
	}
	return reading, err
}
