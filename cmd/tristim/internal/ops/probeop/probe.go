// Package probeop reads the colour of regions of an image.
package probeop

import (
	"context"
	"fmt"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/probe"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Result is the readings of some regions of an image.
type Result struct {
	White colorimetry.XYZ `json:"white"`
	// Absolute says that luminance is in cd/m².
	Absolute bool             `json:"absolute"`
	Readings []*probe.Reading `json:"readings"`
	warn.Log
	// CalibrationVerdict is nil unless the image records it.
	CalibrationVerdict *xyzimage.Verdict `json:"calibration_verdict,omitempty"`
}

// Run reads regions of an image. white, if not nil, replaces the image's own.
func Run(ctx context.Context, path string, white *colorimetry.XYZ, regions []raster.Region) (*Result, error) {
	img, err := ops.OpenImage(path, white)
	if err != nil {
		return nil, err
	}
	defer img.Close()
	result := &Result{
		White:              img.Metadata.White,
		Absolute:           img.Metadata.Absolute,
		Log:                warn.NewLog(img.AllWarnings()...),
		CalibrationVerdict: img.Metadata.Calibration.Verdict,
	}
	for _, region := range regions {
		reading, err := probe.Read(ctx, img, img.Mask, result.White, region)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if reading.Flagged > 0 {
			result.Warn(warn.Caution("pixels-flagged",
				"%d pixels of region %v are clipped or out of frame, and are left out", reading.Flagged, region))
		}
		result.Readings = append(result.Readings, reading)
	}
	return result, nil
}
