package lab

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// DevelopRequest asks for the XYZ image of a shoot.
type DevelopRequest struct {
	Shoot, Calibration, Output string
	NoPreview                  bool
}

// DevelopResult describes a developed image.
type DevelopResult struct {
	File          string          `json:"file"`
	Preview       string          `json:"preview,omitempty"`
	Width         int             `json:"width"`
	Height        int             `json:"height"`
	White         colorimetry.XYZ `json:"white"`
	Absolute      bool            `json:"absolute"`
	ClippedPixels int             `json:"clipped_pixels"`
	OutsidePixels int             `json:"outside_pixels"`
	// Gains are the white-plate correction, in the order of the calibration's filters.
	Gains    []float64             `json:"gains"`
	Filters  []linear.FilterReport `json:"filters"`
	Missing  []string              `json:"missing"`
	Warnings []string              `json:"warnings"`
}

// previewSide is the most pixels on the longer side of a preview file.
const previewSide = 1024

// development is a shoot's image, which is computed as it is read, with the files that it comes from.
type development struct {
	*xyzimage.Image
	inputs []string
	result DevelopResult
}

func openDevelopment(ctx context.Context, dir, calibrationFile string) (*development, error) {
	calibration, err := calibrate.Load(calibrationFile)
	if err != nil {
		return nil, err
	}
	shoot, channels, err := openShoot(ctx, dir)
	if err != nil {
		return nil, err
	}
	img, balance, err := pipeline.Develop(ctx, shoot, channels, calibration)
	if err == nil {
		err = nameCalibration(&img.Metadata.Calibration, calibrationFile)
	}
	if err != nil {
		_ = channels.Close() // they were only read
		return nil, err
	}
	img.File, img.Notes = channels, warnings(channels.Report.Warnings, balance.Warnings)
	if calibration.Simulated && !shoot.Simulated {
		img.Notes = append(img.Notes, "the calibration comes from the simulated rig, but the shoot does not")
	}
	return &development{img, append(shootFiles(shoot), calibrationFile), DevelopResult{
		Width: channels.Width, Height: channels.Height, White: img.Metadata.White, Absolute: img.Metadata.Absolute,
		Gains: balance.Gains, Filters: channels.Report.Filters, Missing: missingFrom(shoot, channels), Warnings: img.Notes,
	}}, nil
}

// Develop writes a shoot's XYZ image, and its preview beside it.
func Develop(ctx context.Context, request DevelopRequest) (*DevelopResult, error) {
	d, err := openDevelopment(ctx, request.Shoot, request.Calibration)
	if err != nil {
		return nil, err
	}
	defer d.Close()
	result := &d.result
	if result.File = request.Output; !request.NoPreview {
		result.Preview = strings.TrimSuffix(request.Output, filepath.Ext(request.Output)) + ".preview.png"
	}
	if err := checkOutputs(d.inputs, result.File, result.Preview); err != nil {
		return nil, err
	}
	tap := preview.NewTap(d.Source, previewSide)
	d.Source = tap
	if err := xyzimage.Write(ctx, result.File, d.Image); err != nil {
		return nil, err
	}
	if result.ClippedPixels, result.OutsidePixels = d.Metadata.ClippedPixels, d.Metadata.OutsidePixels; result.ClippedPixels > 0 {
		result.Warnings = append(result.Warnings,
			fmt.Sprintf("%d pixels are clipped: their values are not measurements, and they are flagged in the image", result.ClippedPixels))
	}
	if result.Preview != "" {
		err = preview.Save(ctx, result.Preview, preview.SRGB(tap.Small, result.White, 0))
	}
	return result, err
}

func nameCalibration(ref *xyzimage.CalibrationRef, path string) error {
	data, err := os.ReadFile(path)
	ref.File, ref.SHA256 = filepath.Base(path), fmt.Sprintf("%x", sha256.Sum256(data))
	return err
}
