package lab

import (
	"context"
	"fmt"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/probe"
	"github.com/tristim/tristim/raster"
)

// ProbeResult is the readings of some regions of an image.
type ProbeResult struct {
	White colorimetry.XYZ `json:"white"`
	// Absolute says that luminance is in cd/m².
	Absolute bool             `json:"absolute"`
	Readings []*probe.Reading `json:"readings"`
	Warnings []string         `json:"warnings"`
}

// Probe reads regions of an image. white, if not nil, replaces the image's own.
func Probe(ctx context.Context, path string, white *colorimetry.XYZ, regions []raster.Region) (*ProbeResult, error) {
	img, err := OpenImage(path, white)
	if err != nil {
		return nil, err
	}
	defer img.Close()
	result := &ProbeResult{White: img.Metadata.White, Absolute: img.Metadata.Absolute, Warnings: warnings(img.Notes)}
	for _, region := range regions {
		reading, err := probe.Read(ctx, img, img.Mask, result.White, region)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if reading.Flagged > 0 {
			result.Warnings = append(result.Warnings, fmt.Sprintf("%d pixels of region %v are clipped or out of frame, and are left out", reading.Flagged, region))
		}
		result.Readings = append(result.Readings, reading)
	}
	return result, nil
}
