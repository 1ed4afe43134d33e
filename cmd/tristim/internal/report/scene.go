package report

import (
	"context"

	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/warn"
)

// Scene is the section on a gamut.
type Scene struct {
	Name     string
	Warnings warn.List
	// Picture is nil unless the gamut is of one image.
	Picture *Picture
	// Facts are labels and values.
	Facts   [][2]string
	Figures []*plots.Figure
}

// Illustrate adds the preview of an image.
func (s *Scene) Illustrate(ctx context.Context, img *xyzimage.Image) error {
	picture, err := newPicture(ctx, img)
	s.Picture = &picture
	return err
}
