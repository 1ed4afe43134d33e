package pipeline

import (
	"context"
	"fmt"
	"math"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Cube is the estimated reflectance of every pixel, with a channel for each wavelength. A flagged pixel is NaN.
// It is computed as it is read, while its development is open.
type Cube struct {
	raster.Source
	Wavelengths []float64
	// Warnings are those about the spectra, beyond the development's.
	Warnings warn.List
}

// Cube returns the reflectances that the calibration's spectral model estimates, or [ErrNoSpectra].
func (d *Development) Cube(ctx context.Context) (*Cube, error) {
	model := d.calibration.Spectral
	if model == nil {
		return nil, ErrNoSpectra
	}
	source := newCubeSource(d.channels, model, d.balance)
	warnings, err := judgeSpectra(ctx, source, d.calibration)
	if err != nil {
		return nil, err
	}
	return &Cube{Source: source, Wavelengths: model.Wavelengths, Warnings: warnings}, nil
}

// Mean returns the mean spectrum of a region's pixels that are not flagged.
func (c *Cube) Mean(ctx context.Context, region raster.Region) (colorimetry.Spectrum, error) {
	shape := c.Shape()
	if err := region.Check(shape.Width, shape.Height); err != nil {
		return colorimetry.Spectrum{}, err
	}
	left, top, right, bottom := region.Edges()
	sum := colorimetry.Spectrum{Wavelengths: c.Wavelengths, Values: make([]float64, shape.Channels)}
	row := raster.New(shape.Width, 1, shape.Channels)
	pixels := 0
	for y := top; y < bottom && ctx.Err() == nil; y++ {
		if err := c.ReadRows(y, y+1, row.Pix); err != nil {
			return colorimetry.Spectrum{}, err
		}
		for x := left; x < right; x++ {
			spectrum := row.Pixel(x, 0)
			if math.IsNaN(float64(spectrum[0])) {
				continue
			}
			pixels++
			for i, v := range spectrum {
				sum.Values[i] += float64(v)
			}
		}
	}
	if pixels == 0 && ctx.Err() == nil {
		return colorimetry.Spectrum{}, fmt.Errorf("every pixel of region %v is clipped or out of frame", region)
	}
	return sum.Scale(1 / float64(pixels)), ctx.Err()
}

type cubeSource struct {
	channels *linear.Channels
	// matrix has a row for each wavelength, and takes the shoot's channels as they are.
	matrix [][]float32
}

func newCubeSource(channels *linear.Channels, model *calibrate.SpectralModel, balance *calibrate.Balance) *cubeSource {
	return &cubeSource{channels: channels, matrix: foldGains(model.Matrix, &calibrate.Balance{Order: balance.Order, Gains: balance.SurfaceGains})}
}

func (s *cubeSource) Shape() raster.Shape {
	return raster.Shape{Width: s.channels.Width, Height: s.channels.Height, Channels: len(s.matrix)}
}

func (s *cubeSource) ReadRows(y0, y1 int, dst []float32) error {
	// A part of a row at a time, so that its samples stay in the cache while they are interleaved.
	const partWidth = 128
	shape := s.Shape()
	band := make([]float32, partWidth)
	parts := make([][]float32, len(s.channels.Filters))
	return s.channels.EachRow(y0, y1, func(y int, channels [][]float32, flags []raster.Flags) {
		row := dst[(y-y0)*shape.RowLen():][:shape.RowLen()]
		for x0 := 0; x0 < shape.Width; x0 += partWidth {
			band = band[:min(partWidth, shape.Width-x0)]
			for i, channel := range channels {
				parts[i] = channel[x0:]
			}
			for i, weights := range s.matrix {
				kernel.Mix(band, parts, weights, 0)
				for x, v := range band {
					row[(x0+x)*shape.Channels+i] = v
				}
			}
		}
		for x, flag := range flags {
			for i := 0; flag != 0 && i < shape.Channels; i++ {
				row[x*shape.Channels+i] = float32(math.NaN())
			}
		}
	})
}
