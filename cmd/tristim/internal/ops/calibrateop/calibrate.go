// Package calibrateop fits a calibration on a chart shoot, and reports on it.
package calibrateop

import (
	"context"
	"fmt"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Request asks for a calibration from a chart shoot.
type Request struct {
	Shoot, Output string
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

// Result sums up a calibration.
type Result struct {
	File string `json:"file"`
	// Name is that in the data folder's history, if the calibration is kept there.
	Name string `json:"name,omitempty"`
	// Current says that it was made the data folder's current calibration.
	Current bool `json:"current,omitempty"`
	calibrate.Model
	Filters []string `json:"filters"`
	calibrate.Errors
	CrossValidated *calibrate.Errors `json:"cross_validated"`
	// Pass says whether the errors, cross-validated if they can be, are within the usual tolerance.
	Pass       bool                         `json:"pass"`
	Candidates map[calibrate.Method]float64 `json:"candidates,omitempty"`
	Condition  float64                      `json:"condition_number"`
	Charts     []calibrate.Chart            `json:"charts"`
	// Optics say how each filter was brought onto the first.
	Optics []linear.FilterReport `json:"optics"`
	// Camera is nil if no response curve and glare were given.
	Camera *ops.CameraSummary `json:"camera,omitempty"`
	// PixelNoise is the mean CIEDE2000 of a patch's pixels from the patch's mean.
	PixelNoise *float64 `json:"pixel_noise"`
	White      White    `json:"white"`
	// Missing lists what the shoot lacked, of darks, flats and the white plate.
	Missing []string `json:"missing"`
	warn.Log
}

// White is a perfect white under the shoot's light: the plate, if that is one.
type White struct {
	// Luminance is in cd/m², and nil unless the plate was measured.
	Luminance *float64 `json:"luminance"`
	// CCT is in kelvin, and nil for a colour that is far from any white light.
	CCT *float64 `json:"cct"`
}

func describeWhite(light calibrate.Light) (white White) {
	if light.Absolute {
		white.Luminance = &light.White[1]
	}
	if kelvin, _, ok := light.White.CCT(); ok {
		white.CCT = &kelvin
	}
	return white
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
	for _, w := range request.Weights {
		if err := measurement.Weigh(w.Chart, w.Patch, w.Weight); err != nil {
			return nil, nil, ops.Invalid(err)
		}
	}
	c, err := calibrate.Fit(measurement, request.Options)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", shoot.Dir, err)
	}
	warn.Record(&c.Warnings, &c.WarningDetails, request.Remarks...)
	result := &Result{
		File:           request.Output,
		Model:          c.Model,
		Filters:        c.Filters,
		Errors:         c.Errors,
		CrossValidated: c.CrossValidated,
		Pass:           c.Passes(),
		Candidates:     c.Candidates,
		Condition:      c.Condition,
		Charts:         c.Charts,
		PixelNoise:     c.PixelNoise,
		White:          describeWhite(c.Light),
		Optics:         channels.Report.Filters,
		Camera:         ops.SummariseCamera(c.Camera),
		Missing:        ops.MissingFrom(shoot, channels.Report),
		Log:            warn.NewLog(c.AllWarnings()...),
	}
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
	if request.Report != "" {
		page := report.Page{Title: "Calibration on " + c.Shoot, Simulated: c.Simulated, Calibration: section}
		if err := page.Write(request.Report); err != nil {
			return nil, nil, err
		}
	}
	return result, section, c.Save(request.Output)
}
