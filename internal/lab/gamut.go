package lab

import (
	"cmp"
	"context"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/gamut"
)

// GamutRequest asks for the gamut of some images. Zero values take the paper's choices.
type GamutRequest struct {
	Images     []string
	Illuminant string
	Adaptation colorimetry.Adaptation
	White      *colorimetry.XYZ
	EdgeSlope  float64
	Dilation   *int
}

// GamutResult is a gamut and its figures.
type GamutResult struct {
	Lightness []float64 `json:"lightness"`
	Hue       []float64 `json:"hue"`
	// Chroma has a row for each lightness, with nil for an empty cell.
	Chroma      [][]*float64 `json:"chroma"`
	Area        []float64    `json:"area"`
	Volume      float64      `json:"volume"`
	Efficiency  float64      `json:"efficiency"`
	FilledCells int          `json:"filled_cells"`
	// Illuminant is the light of the optimal solid.
	Illuminant string       `json:"illuminant"`
	Pixels     gamut.Pixels `json:"pixels"`
	Warnings   []string     `json:"warnings"`

	// Plots and Files name what was written beside the figures.
	Plots []string `json:"plots,omitempty"`
	Files []string `json:"files,omitempty"`

	boundary, optimal gamut.Boundary
}

// Gamut merges the gamuts of the images.
func Gamut(ctx context.Context, request GamutRequest) (*GamutResult, error) {
	result := &GamutResult{Illuminant: cmp.Or(request.Illuminant, "D50"), Warnings: []string{}}
	light, err := colorimetry.Illuminant(result.Illuminant)
	if err != nil {
		return nil, err
	}
	options := gamut.ImageOptions{
		Adaptation: cmp.Or(request.Adaptation, colorimetry.VonKries), Target: colorimetry.CIE1931.White(light),
		EdgeSlope: cmp.Or(request.EdgeSlope, gamut.DefaultEdgeSlope), Dilation: *cmp.Or(request.Dilation, new(gamut.DefaultDilation)),
	}
	var merged gamut.Gamut
	for _, path := range request.Images {
		g, pixels, err := imageGamut(ctx, path, request.White, options)
		if err != nil {
			return nil, err
		}
		merged.Merge(g)
		result.Pixels.Add(pixels)
	}
	result.describe(&merged, gamut.NewSolid(light).Boundary())
	return result, nil
}

func imageGamut(ctx context.Context, path string, white *colorimetry.XYZ, options gamut.ImageOptions) (*gamut.Gamut, gamut.Pixels, error) {
	img, err := OpenImage(path, white)
	if err != nil {
		return nil, gamut.Pixels{}, err
	}
	defer img.Close()
	options.Name, options.White = path, img.Metadata.White
	return gamut.FromImage(ctx, img, img.Mask, options)
}

func (r *GamutResult) describe(g *gamut.Gamut, optimal gamut.Boundary) {
	r.boundary, r.optimal = g.Boundary(), optimal
	r.Volume, r.Efficiency = r.boundary.Volume(), r.boundary.Efficiency(optimal)
	r.Hue = colorimetry.Grid(0, 360-gamut.HueStep, gamut.HueStep)
	for level := range g.Levels() {
		row := make([]*float64, gamut.Hues)
		for hue := range row {
			if c, ok := g.At(level, hue); ok {
				row[hue] = new(c.Chroma())
				r.FilledCells++
			}
		}
		r.Lightness, r.Chroma, r.Area = append(r.Lightness, gamut.Lightness(level)), append(r.Chroma, row), append(r.Area, r.boundary.Area(level))
	}
}
