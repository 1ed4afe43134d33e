package pipeline

import (
	"sync"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
)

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

// developed is the XYZ of a shoot's channels, computed as it is read.
type developed struct {
	channels *linear.Channels
	// matrix and roots are those of [calibrate.Model].
	matrix, roots [][]float32
	mask          *raster.Mask
	// A row's flags are set only the first time that it is read, so that its readers can then use them without a lock.
	flagsOnce []sync.Once
	scratch   sync.Pool
}

func newDeveloped(channels *linear.Channels, model calibrate.Model, balance *calibrate.Balance) *developed {
	return &developed{
		channels:  channels,
		matrix:    foldGains(model.Matrix, balance),
		roots:     foldGains(model.Roots, balance),
		mask:      raster.NewMask(channels.Height),
		flagsOnce: make([]sync.Once, channels.Height),
	}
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
		d.flagsOnce[y].Do(func() { d.mask.SetRow(y, flags) })
	})
}
