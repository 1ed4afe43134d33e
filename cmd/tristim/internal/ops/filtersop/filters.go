// Package filtersop rates and chooses filters from their curves.
package filtersop

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/calibrate/filters"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/internal/distinct"
	"github.com/tristim/tristim/warn"
)

// Request asks for the rating of a filter set. All but Files is optional.
type Request struct {
	Files  []string
	Tables ops.Tables
	Sensor string
	// QuantumEfficiency says that the sensor's curve is a response to photons, not to energy.
	QuantumEfficiency bool
	// Light is a file, which replaces Illuminant.
	Illuminant, Light string
	Reflectances      string
	Choose            int
	Method            calibrate.Method
	Plot, Output      string
}

// Result rates a filter set, or the part of it that was chosen.
type Result struct {
	Filters []string `json:"filters"`
	filters.Rating
	Choice       *filters.Choice `json:"choice,omitempty"`
	Light        string          `json:"light"`
	Reflectances string          `json:"reflectances"`
	// Fit, Errors and Condition are absent if the filters determine no fit.
	Fit calibrate.Method `json:"fit,omitempty"`
	*calibrate.Errors
	CrossValidated *calibrate.Errors `json:"cross_validated"`
	Condition      float64           `json:"condition_number,omitempty"`
	File           string            `json:"file,omitempty"`
	Plot           string            `json:"plot,omitempty"`
	// Assumed says how the curves were read.
	Assumed []string `json:"assumed"`
	warn.Log
}

// Run rates filters from their curves, and writes the plot and the calibration if they are asked for.
func Run(ctx context.Context, request Request) (*Result, error) {
	if err := request.check(); err != nil {
		return nil, err
	}
	var reader curveReader
	set, err := reader.filters(request)
	if err != nil {
		return nil, err
	}
	scene, err := reader.scene(request)
	if err != nil {
		return nil, err
	}
	result := &Result{Light: scene.LightName, Reflectances: scene.SurfacesName, Plot: request.Plot, Assumed: distinct.Join(reader.assumed)}
	if request.Choose > len(set) {
		return nil, ops.Invalid(fmt.Errorf("cannot choose %d of %d filters", request.Choose, len(set)))
	} else if request.Choose > 0 {
		if result.Choice, err = filters.Choose(ctx, set, request.Choose, scene); err != nil {
			return nil, err
		}
		set = result.Choice.Filters
	}
	rating, err := filters.Rate(set)
	if err != nil {
		return nil, err
	}
	result.Filters = filters.Names(set)
	result.Rating = *rating
	result.Log = warn.NewLog(leaks(set)...)
	if err := result.predict(set, scene, request); err != nil {
		return nil, err
	}
	if request.Plot != "" {
		err = plots.MatchingFunctions(rating.Approximations).Save(request.Plot)
	}
	return result, err
}

func (r Request) check() error {
	switch {
	case r.Plot != "" && !slices.Contains([]string{".svg", ".png", ".pdf"}, strings.ToLower(filepath.Ext(r.Plot))):
		return ops.Invalid(fmt.Errorf("cannot plot to %s: end its name in .svg, .png or .pdf", r.Plot))
	case r.Plot != "" && filepath.Clean(r.Plot) == filepath.Clean(r.Output):
		return ops.Invalid(errors.New("the plot and the calibration need different names"))
	case r.Choose != 0 && r.Choose < 3:
		return ops.Invalid(errors.New("colour takes at least three filters: choose 3 or more"))
	case r.QuantumEfficiency && r.Sensor == "":
		return ops.Invalid(errors.New("--quantum-efficiency describes the curve of --sensor: give that too"))
	}
	return ops.CheckOutputs(append([]string{r.Sensor, r.Light, r.Reflectances}, r.Files...), r.Output, r.Plot)
}

func leaks(set []filters.Filter) (found warn.List) {
	const mostLeak = 0.02
	for _, f := range set {
		if leak := f.Leak(); leak > mostLeak {
			found.Add(warn.Caution("filter-leak", "%.0f %% of the curve of %s is outside 360-830 nm, which these figures do not count: "+
				"they hold only behind a filter that blocks it", 100*leak, f.Name))
		}
	}
	return found
}

// predict adds the errors of a fit to the scene, and saves it if asked. Filters that determine none can still be rated.
func (r *Result) predict(set []filters.Filter, scene filters.Scene, request Request) error {
	c, err := filters.Calibrate(set, scene, request.Method)
	if err != nil && request.Output != "" {
		return fmt.Errorf("cannot derive %s: %w", request.Output, err)
	} else if err != nil {
		r.Warn(warn.Caution("no-prediction", "no error is predicted: %v", err))
		return nil // the rating stands, and the warning gives the cause
	}
	r.Fit, r.Errors, r.CrossValidated, r.Condition = c.Fit, &c.Errors, c.CrossValidated, c.Condition
	r.Warn(c.AllWarnings()...)
	if request.Output == "" {
		return nil
	}
	r.Warn(warn.Caution("calibration-from-curves", "this calibration comes from curves, not from a chart: its errors are predictions, "+
		"and its scale is arbitrary, so it needs a white plate in every shoot"))
	r.File = request.Output
	c.Warnings, c.WarningDetails = r.Warnings, r.WarningDetails
	return c.Save(request.Output)
}
