// Package faults finds what can give the 5x5 means of an XYZ image a false colour: noise, and filters that differ in
// position or focus. It reads only some strips of the image, and looks at square patches of them.
package faults

import (
	"context"
	"math"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

const (
	meanSide  = 5
	patchSide = 4 * meanSide
	// Strips are read up to about sampledPixels, and each gives up to mostPatches of each kind.
	sampledPixels            = 1 << 20
	fewestStrips, mostStrips = 12, 32
	mostPatches              = 40
)

// Faults are those of one image.
type Faults struct {
	Noise   Noise
	Fringes Fringes
}

// patch is a square of X/Xn, Y/Yn and Z/Zn.
type patch [3][patchSide][patchSide]float32

// Find estimates an image's faults, within what its record of the optics allows if it has one.
// toRelative takes the image's XYZ to X/Xn, Y/Yn and Z/Zn. No estimate takes in flagged pixels or the excluded regions.
func Find(ctx context.Context, img *xyzimage.Image, toRelative colorimetry.Matrix, exclude []raster.Region) (Faults, error) {
	shape := img.Shape()
	strips := min(max(sampledPixels/(patchSide*shape.Width), fewestStrips), mostStrips, shape.Height/patchSide)
	noises, edges := make([][]noiseSample, strips), make([][]edgeSample, strips)
	err := parallel.Bands(ctx, strips, 1, func() parallel.BandFunc {
		s := newStrip(img, toRelative, exclude)
		return func(i, _ int) error {
			if err := s.read((2*i+1)*shape.Height/(2*strips) - patchSide/2); err != nil {
				return err
			}
			noises[i], edges[i] = s.sample()
			return nil
		}
	})
	if err != nil {
		return Faults{}, err
	}
	return Faults{
		Noise:   estimateNoise(slices.Concat(noises...), addedBlur(img.Metadata.Optics)),
		Fringes: estimateFringes(slices.Concat(edges...), img.Metadata.Optics),
	}, nil
}

// strip holds the rows of one line of patches.
type strip struct {
	img     *xyzimage.Image
	matrix  [9]float32
	exclude []raster.Region

	top    int
	pixels []float32
	// barred is set for each patch that may not be used.
	barred []bool
}

func newStrip(img *xyzimage.Image, toRelative colorimetry.Matrix, exclude []raster.Region) *strip {
	return &strip{
		img:     img,
		matrix:  toRelative.Float32(),
		exclude: exclude,
		pixels:  make([]float32, patchSide*img.Shape().RowLen()),
		barred:  make([]bool, img.Shape().Width/patchSide),
	}
}

func (s *strip) read(top int) error {
	s.top = top
	if err := s.img.ReadRows(top, top+patchSide, s.pixels); err != nil {
		return err
	}
	clear(s.barred)
	bar := func(x0, x1 int) {
		for i := x0 / patchSide; i*patchSide < x1 && i < len(s.barred); i++ {
			s.barred[i] = true
		}
	}
	for y := top; y < top+patchSide; y++ {
		for _, run := range s.img.Mask.Runs(y) {
			bar(int(run.X0), int(run.X1))
		}
	}
	for _, region := range s.exclude {
		if x0, y0, x1, y1 := region.Edges(); y0 < top+patchSide && y1 > top {
			bar(x0, x1)
		}
	}
	return nil
}

// sample cuts the strip into stretches. It takes noise from the first patch of each, and edges from the boldest.
func (s *strip) sample() (noises []noiseSample, edges []edgeSample) {
	shape := s.img.Shape()
	stretches := min(len(s.barred), mostPatches)
	var p patch
	for stretch := range stretches {
		first, boldest, highest := -1, -1, -1.0
		for i := stretch * len(s.barred) / stretches; i < (stretch+1)*len(s.barred)/stretches; i++ {
			contrast := s.contrast(i)
			if s.barred[i] || math.IsNaN(contrast) {
				continue
			}
			if first < 0 {
				first = i
			}
			if contrast > highest {
				boldest, highest = i, contrast
			}
		}
		if first < 0 {
			continue
		}
		s.cut(&p, first)
		if noise, ok := measureNoise(&p); ok {
			noises = append(noises, noise)
		}
		s.cut(&p, boldest)
		place := [2]float64{(float64(boldest) + 0.5) * patchSide / float64(shape.Width), float64(s.top+patchSide/2) / float64(shape.Height)}
		edges = append(edges, measureEdges(&p, place)...)
	}
	return noises, edges
}

// contrast is the range of the square root of luminance among a few pixels of a patch.
func (s *strip) contrast(i int) float64 {
	const margin, step = 4, 4
	low, high := float32(math.Inf(1)), float32(0)
	for y := margin; y < patchSide; y += step {
		row := s.pixels[y*len(s.pixels)/patchSide+3*patchSide*i:]
		for x := margin; x < patchSide; x += step {
			low, high = min(low, row[3*x+1]), max(high, row[3*x+1])
		}
	}
	return math.Sqrt(float64(high)) - math.Sqrt(float64(max(low, 0)))
}

func (s *strip) cut(p *patch, i int) {
	for y := range patchSide {
		rows := [3][]float32{p[0][y][:], p[1][y][:], p[2][y][:]}
		kernel.Transform3(&rows, s.pixels[y*len(s.pixels)/patchSide+3*patchSide*i:], &s.matrix)
	}
}
