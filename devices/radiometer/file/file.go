// Package file stands in for any spectroradiometer whose own software can save a spectrum.
package file

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices/internal/reading"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

// ErrUnchanged means that the file still holds a reading that was already taken.
var ErrUnchanged = errors.New("the spectrum is the one that was read last time")

// Radiometer reads each measurement from one file, which the operator saves anew.
type Radiometer struct {
	path   string
	prompt func(ctx context.Context) error
	last   []float64
}

// New returns a radiometer that reads the file at path. Before each reading it calls prompt, unless that is nil,
// which returns once the operator has saved the spectrum.
func New(path string, prompt func(ctx context.Context) error) *Radiometer {
	return &Radiometer{path: path, prompt: prompt}
}

// Identity names the file.
func (r *Radiometer) Identity() string { return "spectra saved as " + r.path }

// Measure returns the file's one spectrum. Numbers without a unit are taken to be in W/(sr m² nm),
// unless the file states another luminance than they give.
// No two real readings are equal, so the same numbers again are refused, even if they were saved again.
func (r *Radiometer) Measure(ctx context.Context) (colorimetry.Spectrum, error) {
	if err := ctx.Err(); err != nil {
		return colorimetry.Spectrum{}, err
	}
	if r.prompt != nil {
		if err := r.prompt(ctx); err != nil {
			return colorimetry.Spectrum{}, fmt.Errorf("waiting for %s: %w", r.path, err)
		}
	}
	set, err := specfile.Read(r.path)
	if err != nil {
		return colorimetry.Spectrum{}, err
	}
	if err := r.check(set); err != nil {
		return colorimetry.Spectrum{}, fmt.Errorf("%s: %w", r.path, err)
	}
	radiance := set.Samples[0].Spectrum
	if set.Luminance > 0 {
		radiance, _, err = set.Radiance()
		if err != nil {
			return colorimetry.Spectrum{}, fmt.Errorf("%s: %w", r.path, err)
		}
	}
	r.last = slices.Clone(set.Samples[0].Values)
	return radiance, nil
}

func (r *Radiometer) check(set *spectral.Set) error {
	if set.Quantity != spectral.Radiance && set.Quantity != spectral.Unknown {
		return fmt.Errorf("it holds %s: save the spectral radiance, in W/(sr m² nm)", set.Quantity)
	}
	if len(set.Samples) != 1 {
		return fmt.Errorf("it holds %d spectra: save only the one just measured", len(set.Samples))
	}
	sample := set.Samples[0]
	if len(sample.Values) == 0 {
		return errors.New("it holds no spectrum: save the spectral radiance, in W/(sr m² nm)")
	}
	if slices.Equal(sample.Values, r.last) {
		return fmt.Errorf("%w: measure again and save over the file", ErrUnchanged)
	}
	return errors.Join(sample.CheckColorimetric(), reading.Check(sample.Spectrum))
}

// Close does nothing.
func (*Radiometer) Close() error { return nil }
