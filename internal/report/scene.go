package report

import (
	"context"

	"github.com/tristim/tristim/internal/plots"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// Scene is the section on a developed image and its gamut.
type Scene struct {
	Name               string
	Picture            Picture
	Metadata           xyzimage.Metadata
	Volume, Efficiency float64
	Figures            []*plots.Figure
}

// NewScene builds the section.
func NewScene(ctx context.Context, name string, img *xyzimage.Image, boundary, optimal gamut.Boundary) (*Scene, error) {
	picture, err := newPicture(ctx, img)
	gamuts := []plots.Gamut{{Name: name, Boundary: boundary}, {Name: "optimal colours", Boundary: optimal}}
	return &Scene{
		Name: name, Picture: picture, Metadata: img.Metadata, Volume: boundary.Volume(), Efficiency: boundary.Efficiency(optimal),
		Figures: plots.GamutFigures(gamuts),
	}, err
}
