package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices/internal/reading"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

// RadiometerOptions describe a radiometer's program, which is given {output}.
type RadiometerOptions struct {
	Program
	// Unit is that of a file which declares none: W/(sr m2 nm), mW/(sr m2 nm) or uW/(sr cm2 nm).
	Unit string
}

// unitScales take each unit to W/(sr m² nm). They are keyed as [plainUnit] leaves them.
var unitScales = map[string]float64{"W/m2": 1, "mW/m2": 1e-3, "uW/m2": 1e-6, "W/cm2": 1e4, "mW/cm2": 10, "uW/cm2": 1e-2}

// plainUnit leaves the power and the area of a unit of spectral radiance, or returns "" for any other.
func plainUnit(unit string) string {
	unit = strings.NewReplacer("²", "2", "^", "", "µ", "u", "μ", "u").Replace(unit)
	parts := strings.FieldsFunc(unit, func(r rune) bool { return strings.ContainsRune("/() ·*.", r) })
	rest := slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "sr" || part == "nm" })
	if len(parts) != 4 || !slices.Contains(parts, "sr") || !slices.Contains(parts, "nm") {
		return ""
	}
	return strings.Join(rest, "/")
}

// Radiometer takes each reading by running a program, which writes one spectrum in any form that [specfile] reads.
type Radiometer struct {
	runner runner
	// scale is that of the unit in the options, or 0.
	scale float64
	last  []float64
}

// OpenRadiometer checks the options. It runs nothing.
func OpenRadiometer(options RadiometerOptions) (*Radiometer, error) {
	r, err := newRunner("radiometer", options.Program, 5*time.Minute, outputMark)
	if err != nil {
		return nil, err
	}
	scale, known := unitScales[plainUnit(options.Unit)]
	if options.Unit != "" && !known {
		return nil, r.named(fmt.Errorf("%q is no unit of spectral radiance, such as W/(sr m2 nm) or uW/(sr cm2 nm)", options.Unit))
	}
	return &Radiometer{runner: r, scale: scale}, nil
}

// Identity returns the command.
func (r *Radiometer) Identity() string { return r.runner.identity() }

// Measure runs the program. No two real readings are equal, so the same numbers again are refused.
func (r *Radiometer) Measure(ctx context.Context) (colorimetry.Spectrum, error) {
	var radiance colorimetry.Spectrum
	err := r.runner.produce(ctx, 0, nil, func(path, _ string) (err error) {
		radiance, err = r.read(path)
		return err
	})
	if err != nil {
		return colorimetry.Spectrum{}, r.runner.named(err)
	}
	r.last = slices.Clone(radiance.Values)
	return radiance, nil
}

func (r *Radiometer) read(path string) (colorimetry.Spectrum, error) {
	set, err := specfile.Read(path)
	if err != nil {
		return colorimetry.Spectrum{}, err
	}
	if len(set.Samples) != 1 {
		return colorimetry.Spectrum{}, fmt.Errorf("its file holds %d spectra: write only the one just measured", len(set.Samples))
	}
	if set.Quantity == spectral.Unknown && set.Luminance == 0 {
		if r.scale == 0 {
			return colorimetry.Spectrum{}, errors.New("its file declares no unit: declare one there, or set radiometer.unit")
		}
		for i := range set.Samples[0].Values {
			set.Samples[0].Values[i] *= r.scale
		}
	}
	radiance, _, err := set.Radiance()
	if err != nil {
		return colorimetry.Spectrum{}, err
	}
	if slices.Equal(radiance.Values, r.last) {
		return colorimetry.Spectrum{}, errors.New("it gave the last spectrum again: each run must take a new reading")
	}
	return radiance, errors.Join(set.Samples[0].CheckColorimetric(), reading.Check(radiance))
}

// Close ends the use of the program.
func (r *Radiometer) Close() error {
	r.runner.closed = true
	return nil
}
