package report

import (
	"context"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// Calibration is the section on a calibration.
type Calibration struct {
	*calibrate.Calibration
	Picture Picture
	Missing []string
	Figures []*plots.Figure
	// Spectra set some estimated spectra against the measured ones.
	Spectra []*plots.Figure
	// Undone is nil if the calibration has no camera.
	Undone *Camera
}

// NewCalibration builds the section from a calibration, the developed image of its shoot and what that shoot lacked.
func NewCalibration(ctx context.Context, c *calibrate.Calibration, img *xyzimage.Image, missing []string) (*Calibration, error) {
	section := NewTableCalibration(c)
	section.Missing = missing
	var err error
	section.Picture, err = newPicture(ctx, img)
	return section, err
}

// NewTableCalibration builds the section, without a picture, for a calibration that has no shoot.
func NewTableCalibration(c *calibrate.Calibration) *Calibration {
	figures := []*plots.Figure{plots.Arrows(c.Patches), plots.GreyScale(c.Patches), plots.PatchErrors(c.Patches)}
	return &Calibration{Calibration: c, Undone: NewCamera(c.Camera), Figures: figures, Spectra: plots.EstimatedSpectra(c.Patches)}
}
