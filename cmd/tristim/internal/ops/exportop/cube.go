package exportop

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/pipeline/encoding"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster/envi"
	"github.com/tristim/tristim/raster/npy"
	"github.com/tristim/tristim/warn"
)

var (
	enviFormat    = encoding.Format{Name: "envi", Description: "A shoot's estimated reflectances as an ENVI cube", Extension: ".img"}
	npyCubeFormat = encoding.Format{Name: "npy-cube", Description: "The same as a NumPy array", Extension: ".npy"}
)

// CubeFormats lists the formats that hold spectra. They are made from a shoot, not from an image.
func CubeFormats() []encoding.Format { return []encoding.Format{enviFormat, npyCubeFormat} }

// cubeFormat returns the format of a request for spectra. envi with a NumPy file's name means the NumPy cube.
func (r Request) cubeFormat() (encoding.Format, bool) {
	switch name := strings.ToLower(r.Format); {
	case name == npyCubeFormat.Name, name == enviFormat.Name && strings.EqualFold(filepath.Ext(r.Output), npyCubeFormat.Extension):
		return npyCubeFormat, true
	case name == enviFormat.Name:
		return enviFormat, true
	}
	return encoding.Format{}, false
}

func (r Request) checkForCube(format encoding.Format) error {
	switch {
	case r.Calibration == "":
		return fmt.Errorf("%s holds spectra, which an XYZ image does not: give a shoot and --calibration", format.Name)
	case r.Options != encoding.Options{} || r.Look.Any() || r.White != nil:
		return errors.New("a cube holds reflectances as they are estimated: leave out the options for colour")
	}
	return nil
}

// cubeNotes is the file beside a NumPy cube, which cannot hold more than its samples.
type cubeNotes struct {
	Format      string                  `json:"format"`
	Version     int                     `json:"version"`
	Samples     string                  `json:"samples"`
	Wavelengths []float64               `json:"wavelengths"`
	Shoot       string                  `json:"shoot"`
	Simulated   bool                    `json:"simulated"`
	Calibration xyzimage.CalibrationRef `json:"calibration"`
	warn.Log
}

const cubeSamples = "estimated reflectance, 1 for a perfect white; NaN where a pixel is clipped or out of frame"

func (r Request) writeCube(ctx context.Context, format encoding.Format) (*Result, error) {
	d, inputs, err := developop.Open(ctx, r.Image, r.Calibration, pipeline.Options{KeepFocus: r.KeepFocus})
	if err != nil {
		return nil, err
	}
	defer d.Close()
	data, notes := r.Output, r.Output+".json"
	if format == enviFormat {
		data, notes = envi.Files(r.Output)
	}
	if err := ops.CheckOutputs(slices.Concat(inputs, r.otherInputs), data, notes); err != nil {
		return nil, err
	}
	cube, err := d.Cube(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Calibration, err)
	}
	result := &Result{
		File:               data,
		Format:             format.Name,
		Width:              cube.Shape().Width,
		Height:             cube.Shape().Height,
		Wavelengths:        cube.Wavelengths,
		Log:                warn.NewLog(slices.Concat(d.AllWarnings(), cube.Warnings)...),
		CalibrationVerdict: d.Metadata.Calibration.Verdict,
	}
	if format == enviFormat {
		return result, envi.WriteFile(ctx, r.Output, cube, cube.Wavelengths, describeCube(d.Metadata, result.WarningDetails))
	}
	if err := npy.WriteFile(ctx, data, cube); err != nil {
		return nil, err
	}
	return result, atomicfile.WriteJSON(notes, cubeNotes{
		Format:      "tristim-cube",
		Version:     1,
		Samples:     cubeSamples,
		Wavelengths: cube.Wavelengths,
		Shoot:       d.Metadata.Shoot,
		Simulated:   d.Metadata.Simulated,
		Calibration: d.Metadata.Calibration,
		Log:         result.Log,
	})
}

func describeCube(m xyzimage.Metadata, warnings warn.List) string {
	parts := []string{
		"tristim cube, version 1: " + cubeSamples,
		fmt.Sprintf("Shoot %s, calibration %s (SHA-256 %s): %s", m.Shoot, m.Calibration.File, m.Calibration.SHA256, m.Calibration.Verdict),
	}
	if m.Simulated {
		parts = append(parts, "The rig was simulated")
	}
	for _, w := range warnings {
		parts = append(parts, "Warning: "+w.String())
	}
	return strings.Join(parts, ". ")
}
