package probeop

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
	"github.com/tristim/tristim/warn"
)

// probeShoot reads the colours of a shoot as it is developed, and adds the spectra if the calibration can estimate them.
func (r Request) probeShoot(ctx context.Context) (*Result, error) {
	if r.Plot != "" {
		if err := plots.CheckFormat(strings.ToLower(strings.TrimPrefix(filepath.Ext(r.Plot), "."))); err != nil {
			return nil, ops.Invalid(err)
		}
	}
	d, inputs, err := developop.Open(ctx, r.Image, r.Calibration, pipeline.Options{})
	if err != nil {
		return nil, err
	}
	defer d.Close()
	if err := errors.Join(ops.CheckOutputs(inputs, r.CSV, r.Plot), ops.SetWhite(d.Image, r.Image, r.White, true)); err != nil {
		return nil, err
	}
	result, err := read(ctx, r.Image, d.Image, r.Regions)
	if err != nil {
		return nil, err
	}
	cube, err := d.Cube(ctx)
	if errors.Is(err, pipeline.ErrNoSpectra) && r.CSV == "" && r.Plot == "" {
		result.Warn(warn.Note("no-spectral-model", "there are no spectra, because %v", err))
		return result, nil
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Calibration, err)
	}
	result.Warn(cube.Warnings...)
	set := &spectral.Set{Quantity: spectral.Reflectance}
	for i, region := range r.Regions {
		spectrum, err := cube.Mean(ctx, region)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.Image, err)
		}
		result.Readings[i].Spectrum = &spectrum
		name := fmt.Sprintf("%dx%d at x%d y%d", region[2], region[3], region[0], region[1])
		set.Samples = append(set.Samples, spectral.Sample{Name: name, Spectrum: spectrum})
	}
	return result, r.writeSpectra(d.Shoot.Name(), set)
}

func (r Request) writeSpectra(shoot string, set *spectral.Set) error {
	if r.CSV != "" {
		if err := specfile.WriteCSV(r.CSV, set); err != nil {
			return err
		}
	}
	if r.Plot == "" {
		return nil
	}
	return plots.Spectra("Estimated spectra of "+shoot, set).Save(r.Plot)
}
