package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/encoding"
	"github.com/tristim/tristim/pipeline/look"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// Format is a kind of file that an image can be exported as.
type Format = encoding.Format

// Formats lists the export formats.
func Formats() []Format { return encoding.Formats() }

// FindFormat returns the format of a name.
func FindFormat(name string) (Format, error) {
	format, err := encoding.Find(name)
	if err != nil {
		return format, Invalid(err)
	}
	return format, nil
}

// ExportRequest asks for an image in another format.
type ExportRequest struct {
	// Image is a file, or a shoot folder to develop with Calibration.
	Image, Format, Output string
	Calibration           string
	// White, if not nil, replaces the image's own.
	White *colorimetry.XYZ
	encoding.Options
	Look look.Options

	// otherInputs are those of the rest of a batch.
	otherInputs []string
}

// ExportResult describes an exported file.
type ExportResult struct {
	File   string `json:"file"`
	Format string `json:"format"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	// ClippedPixels are those that the format could not hold.
	ClippedPixels int `json:"clipped_pixels"`
	// Compression is set if the gamut was compressed.
	Compression *look.Curve `json:"compression,omitempty"`
	Warnings    []string    `json:"warnings"`
}

// Export writes an image in another format.
func Export(ctx context.Context, request ExportRequest) (*ExportResult, error) {
	format, err := request.check()
	if err != nil {
		return nil, err
	}
	img, inputs, err := request.open(ctx)
	if err != nil {
		return nil, err
	}
	defer img.Close()
	if err := setWhite(img, request.Image, request.White, format.NeedsWhite(request.Options) || request.Look.Any()); err != nil {
		return nil, err
	}
	if err := checkOutputs(slices.Concat(inputs, request.otherInputs), format.Files(request.Output)...); err != nil {
		return nil, err
	}
	if request.Look.Any() {
		return request.writeWithLook(ctx, img, format)
	}
	return request.write(ctx, img, format)
}

func (r ExportRequest) writeWithLook(ctx context.Context, img *xyzimage.Image, format Format) (*ExportResult, error) {
	adaptation := cmp.Or(r.Adaptation, colorimetry.Bradford)
	rendering, err := look.Apply(ctx, img, adaptation, r.Look)
	if err != nil {
		return nil, err
	}
	rendered := *img
	m := &rendered.Metadata
	rendered.Source, m.Look, m.Adapted = rendering, r.Look.String(), cmp.Or(m.Adapted, xyzimage.Adapted{From: m.White, Method: adaptation})
	m.White, m.Absolute, m.Light = look.White(), false, nil
	result, err := r.write(ctx, &rendered, format)
	if err == nil {
		result.ClippedPixels, result.Compression = result.ClippedPixels+rendering.Clipped(), rendering.Curve
	}
	return result, err
}

func (r ExportRequest) check() (Format, error) {
	format, err := FindFormat(r.Format)
	if err != nil {
		return format, err
	}
	return format, Invalid(errors.Join(format.Check(r.Output, r.Options), r.Look.Check()))
}

// open returns the image, and the files that it is read from.
func (r ExportRequest) open(ctx context.Context) (*xyzimage.Image, []string, error) {
	if !isFolder(r.Image) {
		img, err := encoding.Open(r.Image)
		return img, []string{r.Image}, err
	}
	if r.Calibration == "" {
		return nil, nil, fmt.Errorf("%s is a folder: to develop it as a shoot, give --calibration", r.Image)
	}
	d, err := openDevelopment(ctx, r.Image, r.Calibration)
	if err != nil {
		return nil, nil, err
	}
	return d.Image, d.inputs, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (r ExportRequest) write(ctx context.Context, img *xyzimage.Image, format Format) (*ExportResult, error) {
	report, err := encoding.Write(ctx, r.Output, img, format.Name, r.Options)
	if err != nil {
		return nil, err
	}
	result := &ExportResult{
		File: r.Output, Format: format.Name, Width: img.Shape().Width, Height: img.Shape().Height,
		ClippedPixels: report.ClippedPixels, Warnings: warnings(img.Notes),
	}
	if report.UnmarkedPixels > 0 {
		result.Warnings = append(result.Warnings, fmt.Sprintf("%d pixels saturated the sensor or are out of frame: they are not "+
			"measurements, and only tristim will see that they are flagged in %s", report.UnmarkedPixels, r.Output))
	}
	return result, nil
}
