package importop

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/raster"
)

// Request asks for a shoot made from loose files.
type Request struct {
	Options
	Paths            []string
	Output           string
	Plate            *raster.Region
	PlateSpectrum    string
	PlateReflectance capture.Reflectance
	// References belong to the Charts, which are layouts, in turn.
	Charts, References []string
	// Corners do too. A chart with none is searched for.
	Corners               [][]raster.Point
	NoAlign, Link, DryRun bool
}

// Result is what was concluded. Shoot is empty after a dry run.
type Result struct {
	Shoot string `json:"shoot,omitempty"`
	*Plan
}

// Run makes a shoot from files and folders of frames, which it leaves as they are.
func Run(ctx context.Context, request Request) (*Result, error) {
	if err := request.describeScene(); err != nil {
		return nil, ops.Invalid(err)
	}
	if err := request.checkFiles(); err != nil {
		return nil, err
	}
	plan, err := NewPlan(ctx, request.Paths, request.Options)
	if err != nil {
		return nil, err
	}
	if request.DryRun {
		return &Result{Plan: plan}, nil
	}
	return &Result{Shoot: request.Output, Plan: plan}, plan.Write(ctx, request.Output, request.Link)
}

// describeScene completes the manifest, but for its frames.
func (r *Request) describeScene() error {
	m := &r.Manifest
	isCount := func(v float64) bool { return v >= 0 && !math.IsInf(v, 0) }
	switch {
	case r.Output == "" && !r.DryRun:
		return errors.New("give the shoot's folder with -o, or --dry-run")
	case r.PlateSpectrum != "" && r.Plate == nil:
		return errors.New("--plate-spectrum needs --plate, to say where the plate lies")
	case r.PlateReflectance != "" && r.Plate == nil:
		return errors.New("--plate-reflectance needs --plate, to say where the plate lies")
	case len(r.References) > len(r.Charts):
		return errors.New("each --reference needs a --chart, to say its layout")
	case !isCount(m.Saturation) || !isCount(*cmp.Or(m.BlackLevel, new(0.0))):
		return errors.New("--saturation and --black-level must be counts, not negative")
	case len(r.References) > 0 && len(r.References) < len(r.Charts):
		return errors.New("give each --chart a --reference, which is '' for the built-in one")
	}
	if r.Plate != nil {
		m.WhitePlate = &capture.WhitePlate{Region: *r.Plate, Spectrum: r.PlateSpectrum, Reflectance: r.PlateReflectance}
	}
	if r.NoAlign {
		m.Align = new(false)
	}
	for _, layout := range r.Charts {
		if _, err := chart.ParseLayout(layout); err != nil {
			return err
		}
		m.Charts = append(m.Charts, capture.Chart{Layout: layout})
	}
	for i, reference := range r.References {
		m.Charts[i].Reference = reference
	}
	return r.placeCharts()
}

func (r *Request) checkFiles() error {
	for _, path := range r.Manifest.Files() {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return fmt.Errorf("cannot read %s: there is no such file", path)
		}
	}
	if r.Output == "" {
		return nil
	}
	if err := ops.CheckOutputs(nil, filepath.Clean(r.Output)); err != nil {
		return err
	}
	return CheckDestination(r.Output)
}
