// Package exportop writes images in the formats that other programs read.
package exportop

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/pipeline/encoding"
	"github.com/tristim/tristim/pipeline/look"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/warn"
)

// FindFormat returns the format of a name.
func FindFormat(name string) (encoding.Format, error) {
	format, err := encoding.Find(name)
	if err != nil {
		return format, ops.Invalid(err)
	}
	return format, nil
}

// Request asks for an image in another format.
type Request struct {
	// Image is a file, or a shoot folder to develop with Calibration.
	Image, Format, Output string
	Calibration           string
	// KeepFocus is that of [pipeline.Options], for a shoot.
	KeepFocus bool
	// White, if not nil, replaces the image's own.
	White *colorimetry.XYZ
	encoding.Options
	Look look.Options

	// otherInputs are those of the rest of a batch.
	otherInputs []string
}

// Result describes an exported file.
type Result struct {
	File   string `json:"file"`
	Format string `json:"format"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	// ClippedPixels are those that the format could not hold.
	ClippedPixels int `json:"clipped_pixels"`
	// Wavelengths are those of a cube's bands, in nm.
	Wavelengths []float64 `json:"wavelengths,omitempty"`
	// Compression is set if the gamut was compressed.
	Compression *look.Curve `json:"compression,omitempty"`
	warn.Log
	// CalibrationVerdict is nil unless the image records it.
	CalibrationVerdict *xyzimage.Verdict `json:"calibration_verdict,omitempty"`
}

// Run writes an image in another format.
func Run(ctx context.Context, request Request) (*Result, error) {
	format, err := request.check()
	if err != nil {
		return nil, err
	}
	if _, isCube := request.cubeFormat(); isCube {
		return request.writeCube(ctx, format)
	}
	img, inputs, err := request.open(ctx)
	if err != nil {
		return nil, err
	}
	defer img.Close()
	if img.Metadata.Observer == 10 && request.Look.Any() {
		return nil, fmt.Errorf("%s is for the 10° observer, but a look is in BT.709, which is for the 2° one", request.Image)
	}
	if err := ops.SetWhite(img, request.Image, request.White, format.NeedsWhite(request.Options) || request.Look.Any()); err != nil {
		return nil, err
	}
	if err := ops.CheckOutputs(slices.Concat(inputs, request.otherInputs), format.Files(request.Output)...); err != nil {
		return nil, err
	}
	if request.Look.Any() {
		return request.writeWithLook(ctx, img, format)
	}
	return request.write(ctx, img, format)
}

func (r Request) writeWithLook(ctx context.Context, img *xyzimage.Image, format encoding.Format) (*Result, error) {
	adaptation := cmp.Or(r.Adaptation, colorimetry.Bradford)
	rendering, err := look.Apply(ctx, img, adaptation, r.Look)
	if err != nil {
		return nil, err
	}
	rendered := *img
	m := &rendered.Metadata
	rendered.Source = rendering
	m.Look = r.Look.String()
	m.Adapted = cmp.Or(m.Adapted, xyzimage.Adapted{From: m.White, Method: adaptation})
	m.White = look.White()
	m.Absolute = false
	m.Light = nil
	result, err := r.write(ctx, &rendered, format)
	if err != nil {
		return nil, err
	}
	result.ClippedPixels += rendering.Clipped()
	result.Compression = rendering.Curve
	const muchAboveWhite = 0.01
	share := float64(rendering.AboveWhite()) / float64(result.Width*result.Height)
	if share > muchAboveWhite {
		result.Warn(warn.Caution("above-white", "%.0f %% of the image is above white, where no chroma fits, and has become white: "+
			"add --roll-off to keep its colours", 100*share))
	}
	return result, nil
}

func (r Request) check() (encoding.Format, error) {
	if format, isCube := r.cubeFormat(); isCube {
		return format, ops.Invalid(r.checkForCube(format))
	}
	format, err := FindFormat(r.Format)
	if err != nil {
		return format, err
	}
	return format, ops.Invalid(errors.Join(format.Check(r.Output, r.Options), r.Look.Check()))
}

// open returns the image, and the files that it is read from.
func (r Request) open(ctx context.Context) (*xyzimage.Image, []string, error) {
	if !ops.IsFolder(r.Image) {
		img, err := encoding.Open(r.Image)
		return img, []string{r.Image}, err
	}
	if r.Calibration == "" {
		return nil, nil, fmt.Errorf("%s is a folder: to develop it as a shoot, give --calibration", r.Image)
	}
	d, inputs, err := developop.Open(ctx, r.Image, r.Calibration, pipeline.Options{KeepFocus: r.KeepFocus})
	if err != nil {
		return nil, nil, err
	}
	return d.Image, inputs, nil
}

func (r Request) write(ctx context.Context, img *xyzimage.Image, format encoding.Format) (*Result, error) {
	report, err := encoding.Write(ctx, r.Output, img, format.Name, r.Options)
	if err != nil {
		return nil, err
	}
	result := &Result{
		File: r.Output, Format: format.Name, Width: img.Shape().Width, Height: img.Shape().Height,
		ClippedPixels: report.ClippedPixels, Log: warn.NewLog(img.AllWarnings()...),
		CalibrationVerdict: img.Metadata.Calibration.Verdict,
	}
	if report.UnmarkedPixels > 0 {
		result.Warn(warn.Caution("pixels-flagged", "%d pixels saturated the sensor or are out of frame: they are not "+
			"measurements, and only tristim will see that they are flagged in %s", report.UnmarkedPixels, r.Output))
	}
	return result, nil
}

// Write writes an image that comes from no file, in a format's plain form.
func Write(ctx context.Context, img *xyzimage.Image, formatName, output string) (*Result, error) {
	request := Request{Format: formatName, Output: output}
	format, err := request.check()
	if err != nil {
		return nil, err
	}
	if err := ops.CheckOutputs(nil, output); err != nil {
		return nil, err
	}
	return request.write(ctx, img, format)
}
