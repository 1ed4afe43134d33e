// Package calibrateop fits a calibration on a chart shoot, and reports on it.
package calibrateop

import (
	"context"
	"errors"
	"fmt"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Request asks for a calibration from a chart shoot.
type Request struct {
	Shoot, Output string
	// Table is used if there is no Shoot.
	Table ops.ResponseTable
	// Report is an HTML file to write, if any.
	Report string
	// CameraFile, if any, is read into the options' corrections.
	CameraFile string
	// Remarks are added to the calibration's own warnings.
	Remarks warn.List
	calibrate.Options
	// Weights are given to patches on top of the manifest's.
	Weights []PatchWeight
	// Corners, for each chart in turn, replace those of the manifest unless they are empty.
	Corners [][]raster.Point
}

// PatchWeight is the weight of a chart's patch, both counted from 1; 0 leaves it out.
type PatchWeight struct {
	Chart, Patch int
	Weight       float64
}

// Run fits and saves a calibration.
func Run(ctx context.Context, request Request) (*Result, error) {
	result, _, err := run(ctx, request, request.Report != "")
	return result, err
}

// RunForReport is [Run], which also returns the calibration's section for a report that is written elsewhere.
func RunForReport(ctx context.Context, request Request) (*Result, *report.Calibration, error) {
	return run(ctx, request, true)
}

func run(ctx context.Context, request Request, wantSection bool) (*Result, *report.Calibration, error) {
	if err := request.Table.Check(request.Shoot); err != nil {
		return nil, nil, err
	}
	if request.Table.Given() {
		return runOnTable(request)
	}
	if request.CameraFile != "" {
		var err error
		request.Corrections.Camera, err = camera.Load(request.CameraFile)
		if err != nil {
			return nil, nil, err
		}
	}
	shoot, channels, err := ops.OpenShoot(ctx, request.Shoot, request.Corrections)
	if err != nil {
		return nil, nil, err
	}
	defer channels.Close()
	if err := ops.CheckOutputs(append(ops.ShootFiles(shoot), request.CameraFile), request.Output, request.Report); err != nil {
		return nil, nil, err
	}
	if len(request.Corners) > len(shoot.Charts) {
		return nil, nil, fmt.Errorf("corners are given for %d charts, but %s has %d", len(request.Corners), shoot.Dir, len(shoot.Charts))
	}
	for i, corners := range request.Corners {
		if len(corners) > 0 {
			shoot.Charts[i].Corners = corners
		}
	}
	measurement, err := calibrate.Measure(ctx, shoot, channels)
	if err != nil {
		return nil, nil, err
	}
	c, err := request.fit(measurement, shoot.Dir)
	if err != nil {
		return nil, nil, err
	}
	result := summarise(c, request.Output)
	result.Optics = channels.Report.Filters
	result.Missing = ops.MissingFrom(shoot, channels.Report)
	var section *report.Calibration
	if wantSection {
		img, _, err := pipeline.Develop(ctx, shoot, channels, c)
		if err != nil {
			return nil, nil, err
		}
		if section, err = report.NewCalibration(ctx, c, img, result.Missing); err != nil {
			return nil, nil, err
		}
	}
	return result, section, request.save(c, section)
}

func runOnTable(request Request) (*Result, *report.Calibration, error) {
	table := request.Table
	if request.CameraFile != "" || request.CorrectLight {
		return nil, nil, ops.Invalid(errors.New("a camera's faults and uneven light can be corrected only in a shoot's frames"))
	}
	if err := ops.CheckOutputs([]string{table.Responses, table.Reference}, request.Output, request.Report); err != nil {
		return nil, nil, err
	}
	measurement, err := table.Measure()
	if err != nil {
		return nil, nil, err
	}
	c, err := request.fit(measurement, table.Responses)
	if err != nil {
		return nil, nil, err
	}
	section := report.NewTableCalibration(c)
	return summarise(c, request.Output), section, request.save(c, section)
}

func (r Request) fit(measurement *calibrate.Measurement, source string) (*calibrate.Calibration, error) {
	for _, w := range r.Weights {
		if err := measurement.Weigh(w.Chart, w.Patch, w.Weight); err != nil {
			return nil, ops.Invalid(err)
		}
	}
	c, err := calibrate.Fit(measurement, r.Options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	warn.Record(&c.Warnings, &c.WarningDetails, r.Remarks...)
	return c, nil
}

func (r Request) save(c *calibrate.Calibration, section *report.Calibration) error {
	if r.Report != "" {
		page := report.Page{Title: "Calibration on " + c.Shoot, Simulated: c.Simulated, Calibration: section}
		if err := page.Write(r.Report); err != nil {
			return err
		}
	}
	return c.Save(r.Output)
}
