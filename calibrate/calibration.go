// Package calibrate fits the transform from filter responses to CIE XYZ on colour charts and a white plate,
// after Iwaki, Kuramoto, Urabe and Sugiura, "An investigation of scene-referred color space based on image capture
// of real objects with a high color-fidelity digital camera system".
package calibrate

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/warn"
)

// Calibration is a fitted transform, with what it was fitted on and how well it fits.
type Calibration struct {
	Version   int       `json:"version"`
	Date      time.Time `json:"date"`
	Shoot     string    `json:"shoot"`
	Simulated bool      `json:"simulated,omitempty"`
	Filters   []string  `json:"filters"`
	Model
	// Unscaled marks a matrix for responses in an unknown unit, which only a white plate can supply.
	Unscaled bool `json:"unscaled,omitempty"`
	// Condition is the condition number of the responses, each filter's scaled to unit length.
	Condition float64 `json:"condition_number"`
	Light     Light   `json:"light"`
	// Plate is each filter's response to the white plate, if there was one.
	Plate   []float64 `json:"plate_response,omitempty"`
	Charts  []Chart   `json:"charts"`
	Patches []Patch   `json:"patches"`
	Errors  Errors    `json:"errors"`
	// CrossValidated are the errors of each patch under a fit that left it out; nil if there are too few patches.
	CrossValidated *Errors `json:"cross_validated"`
	// Candidates are the mean cross-validated CIEDE2000 of each fit that [Auto] tried.
	Candidates     map[Method]float64 `json:"candidates,omitempty"`
	Warnings       []string           `json:"warnings,omitempty"`
	WarningDetails warn.List          `json:"warning_details,omitempty"`
	// Lens is what the shoot showed of how the filters differ in geometry and focus; nil if they were not aligned.
	Lens *linear.Lens `json:"lens,omitempty"`
	// Camera is the response curve and glare that were undone in the shoot, and must be in every other; nil if none were.
	Camera *camera.Camera `json:"camera,omitempty"`
	// PixelNoise is the mean CIEDE2000 of a patch's pixels from the patch's mean; nil if it was not fitted on frames.
	PixelNoise *float64 `json:"pixel_noise,omitempty"`
	// Signature is that of the shoot, with which later ones are compared; nil if there was none.
	Signature *linear.Signature `json:"signature,omitempty"`
	// Spectral estimates reflectance spectra; nil unless the references were spectra.
	Spectral *SpectralModel `json:"spectral,omitempty"`
	// File is where the calibration was last loaded from or saved to, if anywhere.
	File string `json:"-"`
}

// Passes reports whether the errors, cross-validated if they can be, are within [UsualTolerance].
func (c *Calibration) Passes() bool {
	return cmp.Or(c.CrossValidated, &c.Errors).Within(UsualTolerance)
}

// AllWarnings returns the calibration's warnings, those that matter most first.
func (c *Calibration) AllWarnings() warn.List {
	return warn.Merge(c.Warnings, c.WarningDetails).Sorted()
}

func (c *Calibration) warn(warnings ...warn.Warning) {
	warn.Record(&c.Warnings, &c.WarningDetails, warnings...)
}

// failure is the verdict of a calibration that does not pass.
func (c *Calibration) failure() warn.Warning {
	kind, e := "fitted", c.Errors.DeltaE00
	if c.CrossValidated != nil {
		kind, e = "leave-one-out", c.CrossValidated.DeltaE00
	}
	return warn.Serious("calibration-fails",
		"the calibration fails the usual limits: its %s CIEDE2000 is %.2f in the mean and %.2f at the 90th percentile", kind, e.Mean, e.P90)
}

// inheritedWarnings are those that hold for whatever the calibration is applied to: its verdict, and its serious warnings.
func (c *Calibration) inheritedWarnings() warn.List {
	var inherited warn.List
	if !c.Passes() {
		inherited.Add(c.failure())
	}
	for _, w := range c.AllWarnings().Only(warn.LevelSerious) {
		if w.Code != "calibration-fails" {
			w.Text = "at calibration, " + w.Text
			inherited.Add(w)
		}
	}
	return inherited
}

// Corrections returns the options with which to open the shoots that the calibration is applied to.
func (c *Calibration) Corrections() linear.Options {
	return linear.Options{Lens: c.Lens, Camera: c.Camera}
}

// checkCamera refuses responses from which another response curve and glare were undone than from those of the fit.
func (c *Calibration) checkCamera(undone *camera.Camera) error {
	if camera.SameCorrections(c.Camera, undone) {
		return nil
	}
	return errors.New("the shoot was not opened with the calibration's response curve and glare: " +
		"open it with linear.OpenWith and the calibration's Corrections")
}

// Save writes the calibration atomically, as JSON.
func (c *Calibration) Save(path string) error {
	c.Version = max(c.Version, c.neededVersion())
	if err := atomicfile.WriteJSON(path, c); err != nil {
		return err
	}
	c.File = path
	return nil
}

// Identity returns the name and the SHA-256 of the calibration's file. If no file holds the calibration as it now is,
// the name is empty, and the hash is that of the file which [Calibration.Save] would write.
func (c *Calibration) Identity() (name, hash string, err error) {
	data, err := atomicfile.EncodeJSON(c)
	if err != nil {
		return "", "", fmt.Errorf("a damaged calibration: %w", err)
	}
	if stored, err := os.ReadFile(c.File); err == nil && (bytes.Equal(stored, data) || loadsAs(c.File, data)) {
		name, data = filepath.Base(c.File), stored
	}
	return name, fmt.Sprintf("%x", sha256.Sum256(data)), nil
}

// loadsAs reports whether a file, however it is laid out, holds the calibration that is saved as data.
func loadsAs(path string, data []byte) bool {
	stored, err := Load(path)
	if err != nil {
		return false
	}
	again, err := atomicfile.EncodeJSON(stored)
	return err == nil && bytes.Equal(again, data)
}

// Load reads a calibration file.
func Load(path string) (*Calibration, error) {
	c, err := jsonfile.Read[Calibration](path, "calibration", correctedVersion)
	if err != nil {
		return nil, err
	}
	if err := c.check(); err != nil {
		return nil, fmt.Errorf("%s: a damaged calibration: %w", path, err)
	}
	c.File = path
	return c, nil
}

func (c *Calibration) check() error {
	switch {
	case len(c.Filters) < 3:
		return errors.New("it names fewer than three filters")
	case !c.Light.White.IsWhite():
		return errors.New("its light has no white")
	case c.Plate != nil && (len(c.Plate) != len(c.Filters) || slices.Min(c.Plate) <= 0):
		return errors.New("its plate response is not one positive number for each filter")
	case !c.Light.plateColour().IsWhite():
		return errors.New("its plate has no colour")
	case c.Signature != nil && len(c.Signature.Filters) != len(c.Filters):
		return errors.New("its signature does not match its filters")
	case len(c.Light.Spectrum.Wavelengths) != len(c.Light.Spectrum.Values):
		return errors.New("its light's wavelengths and values differ in number")
	}
	for _, p := range c.Patches {
		if p.Chart < 1 || p.Chart > len(c.Charts) || len(p.Response) != len(c.Filters) && (p.Response != nil || p.LeftOut == "") {
			return fmt.Errorf("its %s does not match its charts and filters", p.Label())
		}
	}
	if c.Camera != nil {
		if err := c.Camera.Check(); err != nil {
			return fmt.Errorf("its camera: %w", err)
		}
	}
	if c.Spectral != nil {
		if err := c.Spectral.check(len(c.Filters)); err != nil {
			return err
		}
	}
	return c.Model.check(len(c.Filters))
}

// Order returns, for each of the calibration's filters, its place among the given ones, which must be the same set.
func (c *Calibration) Order(filters []string) ([]int, error) {
	order := make([]int, len(c.Filters))
	for i, name := range c.Filters {
		order[i] = slices.IndexFunc(filters, func(f string) bool { return strings.EqualFold(f, name) })
	}
	if len(filters) != len(c.Filters) || slices.Contains(order, -1) {
		return nil, fmt.Errorf("the shoot's filters (%s) differ from the calibration's (%s): use a calibration made with the same filters",
			strings.Join(filters, ", "), strings.Join(c.Filters, ", "))
	}
	return order, nil
}
