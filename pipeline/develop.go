// Package pipeline develops a shoot and a calibration into an XYZ image. Its sub-packages analyse and encode such images.
package pipeline

import (
	"context"
	"sync"
	"time"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// Develop applies the white-plate correction and then the calibration to a shoot's channels.
// The image is computed as it is read, so the channels must stay open, and its mask is whole once every row has been read.
func Develop(ctx context.Context, shoot *capture.Shoot, channels *linear.Channels, calibration *calibrate.Calibration) (*xyzimage.Image, *calibrate.Balance, error) {
	balance, err := calibration.Balance(ctx, shoot, channels)
	if err != nil {
		return nil, nil, err
	}
	d := &developed{
		channels: channels, mask: raster.NewMask(channels.Height),
		matrix: foldGains(calibration.Matrix, balance), roots: foldGains(calibration.Roots, balance),
	}
	img := &xyzimage.Image{Source: d, Mask: d.mask, Metadata: xyzimage.Metadata{
		White: balance.Light.White, Absolute: balance.Light.Absolute,
		Shoot: shoot.Name(), Simulated: shoot.Simulated, Created: time.Now().UTC().Truncate(time.Second),
		Calibration: xyzimage.CalibrationRef{
			Fit: string(calibration.Fit), Date: calibration.Date, Filters: calibration.Filters, Matrix: calibration.Matrix, Roots: calibration.Roots,
		},
	}}
	if light := balance.Light; light.Absolute && len(light.Spectrum.Values) > 0 {
		img.Metadata.Light = &light.Spectrum
	}
	return img, balance, nil
}

// foldGains returns a matrix for the shoot's channels, in their order and before their gains. Further columns stay as they are.
func foldGains(matrix [][]float64, balance *calibrate.Balance) [][]float32 {
	var folded [][]float32
	for _, row := range matrix {
		weights := make([]float32, len(row))
		for i, v := range row {
			if i < len(balance.Order) {
				weights[balance.Order[i]] = float32(v * balance.Gains[i])
			} else {
				weights[i] = float32(v)
			}
		}
		folded = append(folded, weights)
	}
	return folded
}

type developed struct {
	channels *linear.Channels
	// matrix and roots are those of [calibrate.Model].
	matrix, roots [][]float32
	mask          *raster.Mask
	// maskLock lets two goroutines read the same row.
	maskLock sync.Mutex
	scratch  sync.Pool
}

type scratch struct {
	xyz, roots *[3][]float32
	terms      [][]float32
}

func (d *developed) Shape() raster.Shape {
	return raster.Shape{Width: d.channels.Width, Height: d.channels.Height, Channels: 3}
}

func (d *developed) ReadRows(y0, y1 int, dst []float32) error {
	width := d.channels.Width
	s, ok := d.scratch.Get().(*scratch)
	if !ok {
		s = &scratch{xyz: kernel.NewRows3(width), roots: kernel.NewRows3(width)}
	}
	defer d.scratch.Put(s)
	xyz := s.xyz
	return d.channels.EachRow(y0, y1, func(y int, channels [][]float32, flags []raster.Flags) {
		s.terms = append(s.terms[:0], channels...)
		if d.roots != nil {
			for i, weights := range d.roots {
				kernel.Mix(s.roots[i], channels, weights, 0)
			}
			kernel.RootProducts(s.roots)
			s.terms = append(s.terms, s.roots[:]...)
		}
		for i, weights := range d.matrix {
			kernel.Mix(xyz[i], s.terms, weights, 0)
		}
		kernel.Interleave3(dst[(y-y0)*3*width:][:3*width], xyz)
		d.maskLock.Lock()
		defer d.maskLock.Unlock()
		d.mask.SetRow(y, flags)
	})
}
