package gamut

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// Defaults for finding edges, for which the paper gives none, and for judging colours against the optimal solid.
const (
	DefaultEdgeSlope = 1.5
	DefaultDilation  = 2
	DefaultTolerance = 1.0
	maxDilation      = 100
)

// ImageOptions say how an XYZ image's colours are taken. All but White have defaults.
type ImageOptions struct {
	// Name is recorded as the source of each colour.
	Name string
	// White is the image's white, on the image's scale.
	White colorimetry.XYZ
	// Adaptation takes colours from White to the light of Solid, against which they are judged within Tolerance.
	// The defaults are von Kries and D50.
	Adaptation colorimetry.Adaptation
	Solid      *Solid
	Tolerance  float64
	// EdgeSlope is the change of the 5x5 mean, in CIE 1976 units a pixel, from which a pixel is on an edge.
	// 0 takes the default, and then so do a Dilation and a Tolerance of 0.
	EdgeSlope float64
	// Dilation is the number of pixels by which edges are grown.
	Dilation int
	// MinCount is that of the [Gamut].
	MinCount int
	// Exclude lists regions that no mean may take in.
	Exclude []raster.Region
	// Verdicts, if not nil, receives one for each pixel, row by row.
	Verdicts []Verdict
}

// Check refuses options that are out of range.
func (o ImageOptions) Check() error {
	inRange := o.EdgeSlope >= 0 && o.Tolerance >= 0 &&
		o.Dilation >= 0 && o.Dilation <= maxDilation && o.MinCount >= 0 && o.MinCount <= MostMinCount
	if !inRange {
		return fmt.Errorf("the edge slope must be above 0, the tolerance not below it, the dilation from 0 to %d, "+
			"and the minimum count from 1 to %d", maxDilation, MostMinCount)
	}
	_, err := colorimetry.ParseAdaptation(string(canonical(o.Adaptation)))
	return err
}

func (o ImageOptions) withDefaults() ImageOptions {
	if o.Solid == nil {
		o.Solid = NewSolid(defaultLight())
	}
	if o.EdgeSlope == 0 {
		o.EdgeSlope = DefaultEdgeSlope
		o.Dilation = cmp.Or(o.Dilation, DefaultDilation)
		o.Tolerance = cmp.Or(o.Tolerance, DefaultTolerance)
	}
	return o
}

// FromImage finds an image's gamut as Iwaki et al. do: edges are found by Sobel's operator, dilated and left out,
// and each other pixel offers the mean of the 5x5 around it. Sobel is applied to L*, a* and b* of those means,
// so that an edge between colours of equal luminance counts and noise does not. No mean takes in a flagged pixel.
func FromImage(ctx context.Context, src raster.Source, mask *raster.Mask, options ImageOptions) (*Gamut, Counts, error) {
	if err := checkImage(src.Shape(), options); err != nil {
		return nil, Counts{}, err
	}
	options = options.withDefaults()
	all, err := tallyImage(ctx, src.Shape(), border, func() (*tally, parallel.BandFunc) {
		t := newTally(&options, src.Shape().Width)
		return t, newSobelSorter(src, mask, t).sort
	})
	if err != nil {
		return nil, Counts{}, err
	}
	return all.gamut(), all.counts, nil
}

// tallyImage gives each core a tally and a way to sort the rows within a margin into it, and merges the tallies.
func tallyImage(ctx context.Context, shape raster.Shape, margin int, newWorker func() (*tally, parallel.BandFunc)) (*tally, error) {
	const bandRows = 16 * blockSide
	if min(shape.Width, shape.Height) <= 2*margin {
		return nil, errors.New("the image is too small for 5x5 means")
	}
	var tallies []*tally
	err := parallel.Bands(ctx, shape.Height-2*margin, bandRows, func() parallel.BandFunc {
		t, sort := newWorker()
		tallies = append(tallies, t)
		return func(y0, y1 int) error { return sort(y0+margin, y1+margin) }
	})
	if err != nil {
		return nil, err
	}
	all := tallies[0]
	for _, t := range tallies[1:] {
		all.merge(t)
	}
	all.counts.Total = int64(shape.Width) * int64(shape.Height)
	return all, nil
}

func checkImage(shape raster.Shape, options ImageOptions) error {
	switch {
	case shape.Channels != 3:
		return errors.New("a gamut needs an image of X, Y and Z")
	case !options.White.IsWhite():
		return errors.New("a gamut needs the image's white")
	}
	if options.Verdicts != nil && len(options.Verdicts) < shape.Width*shape.Height {
		return errors.New("there must be room for a verdict on every pixel")
	}
	for _, region := range options.Exclude {
		if err := region.Check(shape.Width, shape.Height); err != nil {
			return err
		}
	}
	return options.Check()
}
