package lab

import (
	"context"
	"fmt"
	"slices"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/internal/report"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/raster"
)

// CalibrateRequest asks for a calibration from a chart shoot.
type CalibrateRequest struct {
	Shoot, Output string
	// Report is an HTML file to write, if any.
	Report string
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

// CalibrateResult sums up a calibration.
type CalibrateResult struct {
	File string `json:"file"`
	// Name is that in the data folder's history, if the calibration is kept there.
	Name string `json:"name,omitempty"`
	calibrate.Model
	Filters []string `json:"filters"`
	calibrate.Errors
	CrossValidated *calibrate.Errors `json:"cross_validated"`
	// Pass says whether the errors, cross-validated if they can be, are within the usual tolerance.
	Pass       bool                         `json:"pass"`
	Candidates map[calibrate.Method]float64 `json:"candidates,omitempty"`
	Condition  float64                      `json:"condition_number"`
	Charts     []calibrate.Chart            `json:"charts"`
	// Missing lists what the shoot lacked, of darks, flats and the white plate.
	Missing  []string `json:"missing"`
	Warnings []string `json:"warnings"`
}

// Calibrate fits and saves a calibration.
func Calibrate(ctx context.Context, request CalibrateRequest) (*CalibrateResult, error) {
	result, _, err := calibrateWithReport(ctx, request, request.Report != "")
	return result, err
}

func calibrateWithReport(ctx context.Context, request CalibrateRequest, wanted bool) (*CalibrateResult, *report.Calibration, error) {
	shoot, channels, err := openShoot(ctx, request.Shoot)
	if err != nil {
		return nil, nil, err
	}
	defer channels.Close()
	if err := checkOutputs(shootFiles(shoot), request.Output, request.Report); err != nil {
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
			return nil, nil, Invalid(err)
		}
	}
	c, err := calibrate.Fit(measurement, request.Options)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", shoot.Dir, err)
	}
	c.Warnings = warnings(channels.Report.Warnings, c.Warnings)
	result := &CalibrateResult{
		File: request.Output, Model: c.Model, Filters: c.Filters, Errors: c.Errors, CrossValidated: c.CrossValidated,
		Pass: c.Passes(), Candidates: c.Candidates, Condition: c.Condition, Charts: c.Charts, Missing: missingFrom(shoot, channels), Warnings: c.Warnings,
	}
	var section *report.Calibration
	if wanted {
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

func openShoot(ctx context.Context, path string) (*capture.Shoot, *linear.Channels, error) {
	shoot, err := capture.Open(path)
	if err != nil {
		return nil, nil, err
	}
	channels, err := linear.Open(ctx, shoot)
	return shoot, channels, err
}

func missingFrom(shoot *capture.Shoot, channels *linear.Channels) []string {
	missing := append([]string{}, channels.Report.Missing...)
	switch plate := shoot.WhitePlate; {
	case plate == nil:
		missing = append(missing, "white plate")
	case plate.Spectrum == "" && plate.XYZ == nil:
		missing = append(missing, "the white plate's measurement")
	}
	return missing
}

// warnings joins lists without repeats, into one that is never null in JSON.
func warnings(lists ...[]string) []string {
	joined := []string{}
	for _, warning := range slices.Concat(lists...) {
		if !slices.Contains(joined, warning) {
			joined = append(joined, warning)
		}
	}
	return joined
}
