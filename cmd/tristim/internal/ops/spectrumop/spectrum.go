// Package spectrumop shows what is understood of a file of spectra.
package spectrumop

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
	"github.com/tristim/tristim/warn"
)

// Request names a file of spectra or colours, and the optional files to write from it.
type Request struct {
	File, Plot, Output string
	Observer           colorimetry.Observer
	Tables             ops.Tables
}

// Result is what was understood of a file.
type Result struct {
	Samples    []Sample          `json:"samples"`
	Quantity   spectral.Quantity `json:"quantity,omitempty"`
	Illuminant string            `json:"illuminant,omitempty"`
	Observer   int               `json:"observer,omitempty"`
	Notes      []string          `json:"notes,omitempty"`
	warn.Log
	Plot   string `json:"plot,omitempty"`
	Output string `json:"output,omitempty"`
}

// Sample keeps what the file holds apart from what is computed.
type Sample struct {
	spectral.Sample
	Computed *Colour `json:"computed,omitempty"`
}

// Colour is the colour of a spectrum: under D50 for a reflectance, and otherwise as a light.
type Colour struct {
	// Observer is the field in degrees.
	Observer     int            `json:"observer"`
	Chromaticity colorimetry.XY `json:"chromaticity"`
	// Y is in cd/m² for a radiance, lx for an irradiance and percent for a reflectance. It is absent without a unit.
	Y *float64 `json:"Y,omitempty"`
	// CCT is in kelvin.
	CCT *float64 `json:"cct,omitempty"`
	Duv *float64 `json:"duv,omitempty"`
}

// Run reads a file as every other operation does, and can plot it or write it as a plain table.
func Run(request Request) (*Result, error) {
	if request.Plot != "" {
		if err := plots.CheckFormat(strings.ToLower(strings.TrimPrefix(filepath.Ext(request.Plot), "."))); err != nil {
			return nil, fmt.Errorf("%w: %w", ops.ErrInvalid, err)
		}
	}
	if err := ops.CheckOutputs([]string{request.File}, request.Plot, request.Output); err != nil {
		return nil, err
	}
	set, err := request.Tables.Read(request.File)
	if err != nil {
		return nil, err
	}
	result := &Result{
		Quantity: set.Quantity, Illuminant: set.Illuminant, Observer: set.Observer, Notes: set.Notes,
		Plot: request.Plot, Output: request.Output, Log: warn.NewLog(),
	}
	for _, sample := range set.Samples {
		result.Samples = append(result.Samples, Sample{Sample: sample})
	}
	if len(set.Samples[0].Values) == 0 {
		if request.Plot != "" || request.Output != "" {
			return nil, fmt.Errorf("%s has colours but no spectra to plot or write: use --json for its values", request.File)
		}
		return result, nil
	}
	if set.Quantity == spectral.Unknown {
		result.Notes = append(result.Notes, undeclaredNote(set))
	}
	if err := set.Samples[0].CheckColorimetric(); err != nil { // the samples share their wavelengths
		result.Warn(warn.Caution("spectrum-range", "%s: %v", request.File, err))
	} else if err := result.addColours(request.Observer); err != nil {
		return nil, err
	}
	return result, writeSpectra(set, request)
}

// undeclaredNote explains why nothing is rescaled: lights in relative units look just like reflectances in percent.
func undeclaredNote(set *spectral.Set) string {
	const note = "the file declares no unit, so its values are shown as they stand, and their colours are those of lights"
	if _, scale, err := set.Reflectances(); err == nil {
		return note + " (where a command needs surfaces or filters: " + scale + ")"
	}
	return note
}

func (r *Result) addColours(observer colorimetry.Observer) error {
	tristimulus := observer.Radiance
	if r.Quantity == spectral.Reflectance {
		light, err := colorimetry.Illuminant("D50")
		if err != nil {
			return err
		}
		weights := observer.Weights(r.Samples[0].Wavelengths, light)
		tristimulus = func(s colorimetry.Spectrum) colorimetry.XYZ { return weights.Apply(s.Values) }
	}
	for i, sample := range r.Samples {
		xyz := tristimulus(sample.Spectrum)
		if sum := xyz[0] + xyz[1] + xyz[2]; !(sum > 0) || math.IsInf(sum, 0) {
			continue
		}
		colour := &Colour{Observer: observer.Degrees(), Chromaticity: xyz.XY()}
		if r.Quantity != spectral.Unknown && r.Quantity != spectral.Relative {
			colour.Y = &xyz[1]
		}
		if r.Quantity != spectral.Reflectance {
			// CCT is defined for the 2° observer alone.
			if kelvin, duv, ok := colorimetry.CIE1931.Radiance(sample.Spectrum).CCT(); ok {
				colour.CCT, colour.Duv = &kelvin, &duv
			}
		}
		r.Samples[i].Computed = colour
	}
	return nil
}

func writeSpectra(set *spectral.Set, request Request) error {
	if request.Output != "" {
		if err := specfile.WriteCSV(request.Output, set); err != nil {
			return err
		}
	}
	if request.Plot == "" {
		return nil
	}
	return plots.Spectra(filepath.Base(request.File), set).Save(request.Plot)
}
