package file

import (
	"context"
	"errors"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

func flat(quantity spectral.Quantity, levels ...float64) *spectral.Set {
	set := &spectral.Set{Quantity: quantity}
	for i, level := range levels {
		spectrum := colorimetry.Tabulate(colorimetry.Grid(380, 780, 5), func(float64) float64 { return level })
		set.Samples = append(set.Samples, spectral.Sample{Name: string(rune('a' + i)), Spectrum: spectrum})
	}
	return set
}

func TestEachReadingIsOneNewRadiance(t *testing.T) {
	path := filepath.Join(t.TempDir(), "reading.csv")
	var saved *spectral.Set
	radiometer := New(path, func(context.Context) error { return specfile.WriteCSV(path, saved) })
	measure := func(set *spectral.Set) (colorimetry.Spectrum, error) {
		saved = set
		return radiometer.Measure(t.Context())
	}

	spectrum, err := measure(flat(spectral.Radiance, 0.25))
	expect.NoError(t, err)
	expect.Near(t, "radiance", spectrum.At(550), 0.25, 1e-12)
	_, err = measure(flat(spectral.Radiance, 0.25))
	expect.Equal(t, "unchanged", errors.Is(err, ErrUnchanged), true)
	_, err = measure(flat(spectral.Reflectance, 0.5))
	expect.Error(t, err, path, "reflectance")
	_, err = measure(flat(spectral.Radiance, 0.1, 0.2))
	expect.Error(t, err, path, "2 spectra")
	_, err = measure(flat(spectral.Radiance, -1))
	expect.Error(t, err, path, "failed")
	spectrum, err = measure(flat(spectral.Unknown, 0.125))
	expect.NoError(t, err)
	expect.Near(t, "undeclared", spectrum.At(550), 0.125, 1e-12)
}
