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
	// Undone is nil if the calibration has no camera.
	Undone *Camera
}

// NewCalibration builds the section from a calibration, the developed image of its shoot and what that shoot lacked.
func NewCalibration(ctx context.Context, c *calibrate.Calibration, img *xyzimage.Image, missing []string) (*Calibration, error) {
	picture, err := newPicture(ctx, img)
	return &Calibration{
		Calibration: c,
		Picture:     picture,
		Missing:     missing,
		Undone:      NewCamera(c.Camera),
		Figures:     []*plots.Figure{plots.Arrows(c.Patches), plots.GreyScale(c.Patches), plots.PatchErrors(c.Patches)},
	}, err
}
