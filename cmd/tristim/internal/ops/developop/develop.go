// Package developop writes a shoot's XYZ image.
package developop

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/warn"
)

// Request asks for the XYZ image of a shoot.
type Request struct {
	Shoot, Calibration, Output string
	NoPreview                  bool
	// RelightBy is an illuminant or the file of a light, which is read into the options.
	RelightBy string
	Tables    ops.Tables
	pipeline.Options
}

// Result describes a developed image.
type Result struct {
	File     string          `json:"file"`
	Preview  string          `json:"preview,omitempty"`
	Width    int             `json:"width"`
	Height   int             `json:"height"`
	White    colorimetry.XYZ `json:"white"`
	Absolute bool            `json:"absolute"`
	// Relit and Observer are those of [xyzimage.Metadata].
	Relit         string `json:"relit,omitempty"`
	Observer      int    `json:"observer"`
	ClippedPixels int    `json:"clipped_pixels"`
	OutsidePixels int    `json:"outside_pixels"`
	// Gains are the white-plate correction, in the order of the calibration's filters.
	Gains   []float64             `json:"gains"`
	Filters []linear.FilterReport `json:"filters"`
	// Residuals are the median misregistration that remains of each of Filters, in pixels; nil where it is not known.
	Residuals []*float64 `json:"residuals"`
	// Corrections name what was undone beyond darks, flats, shift, scale and rotation.
	Corrections     []string `json:"corrections"`
	FocusDifference *float64 `json:"focus_difference"`
	// Camera is nil if the calibration has no response curve and glare.
	Camera  *ops.CameraSummary `json:"camera,omitempty"`
	Missing []string           `json:"missing"`
	warn.Log
	// CalibrationVerdict is nil unless the image records it.
	CalibrationVerdict *xyzimage.Verdict `json:"calibration_verdict,omitempty"`
}

// Open returns a shoot's image, which is computed as it is read, and the files that it comes from.
func Open(ctx context.Context, dir, calibrationFile string, options pipeline.Options) (*pipeline.Development, []string, error) {
	calibration, err := calibrate.Load(calibrationFile)
	if err != nil {
		return nil, nil, err
	}
	d, err := pipeline.Open(ctx, dir, calibration, options)
	if err != nil {
		return nil, nil, err
	}
	return d, append(ops.ShootFiles(d.Shoot), calibrationFile), nil
}

// Run writes a shoot's XYZ image, and its preview beside it.
func Run(ctx context.Context, request Request) (*Result, error) {
	if err := request.readLight(); err != nil {
		return nil, err
	}
	d, inputs, err := Open(ctx, request.Shoot, request.Calibration, request.Options)
	if err != nil {
		return nil, err
	}
	defer d.Close()
	previewFile := ""
	if !request.NoPreview {
		previewFile = strings.TrimSuffix(request.Output, filepath.Ext(request.Output)) + ".preview.png"
	}
	if err := ops.CheckOutputs(append(inputs, request.RelightBy), request.Output, previewFile); err != nil {
		return nil, err
	}
	tap := preview.NewTap(d.Source, ops.PreviewSide)
	d.Source = tap
	if err := xyzimage.Write(ctx, request.Output, d.Image); err != nil {
		return nil, err
	}
	if previewFile != "" {
		if err := tap.Save(ctx, previewFile, d.Metadata.White); err != nil {
			return nil, err
		}
	}
	return &Result{
		File:            request.Output,
		Preview:         previewFile,
		Width:           d.Shape().Width,
		Height:          d.Shape().Height,
		White:           d.Metadata.White,
		Absolute:        d.Metadata.Absolute,
		Relit:           d.Metadata.Relit,
		Observer:        request.Observer.Degrees(),
		ClippedPixels:   d.Metadata.ClippedPixels,
		OutsidePixels:   d.Metadata.OutsidePixels,
		Gains:           d.Gains,
		Filters:         d.Frames.Filters,
		Residuals:       d.Metadata.Optics.Residuals,
		Corrections:     append([]string{}, d.Metadata.Optics.Corrections...),
		FocusDifference: d.Frames.FocusDifference,
		Camera:          ops.SummariseCamera(d.Camera),
		Missing:         ops.MissingFrom(d.Shoot, d.Frames),
		Log:             warn.NewLog(d.AllWarnings()...),

		CalibrationVerdict: d.Metadata.Calibration.Verdict,
	}, nil
}

// readLight takes RelightBy for an illuminant's name before it takes it for a file's.
func (r *Request) readLight() error {
	if r.RelightBy == "" {
		return nil
	}
	power, nameErr := colorimetry.Illuminant(r.RelightBy)
	if nameErr == nil {
		r.Relight = &pipeline.Light{Name: strings.ToUpper(r.RelightBy), Power: power}
		return nil
	}
	if !ops.Exists(r.RelightBy) {
		return ops.Invalid(fmt.Errorf("--relight: there is no file %s, and %w", r.RelightBy, nameErr))
	}
	name, power, err := r.Tables.ReadLight("", r.RelightBy)
	r.Relight = &pipeline.Light{Name: name, Power: power}
	return err
}

// RunAll develops shoots into the folder request.Output, as [ops.RunBatch] does.
func RunAll(ctx context.Context, shoots []string, request Request, progress func(string)) (*ops.Batch[*Result], error) {
	// What would fail for every shoot is said once.
	if err := request.readLight(); err != nil {
		return nil, err
	}
	if _, err := calibrate.Load(request.Calibration); err != nil {
		return nil, err
	}
	return ops.RunBatch(ctx, shoots, request.Output, ".tif", progress, func(shoot, output string) (*Result, warn.List, error) {
		request.Shoot, request.Output = shoot, output
		result, err := Run(ctx, request)
		if err != nil {
			return nil, nil, err
		}
		return result, result.WarningDetails, nil
	})
}
