package stats

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// Formula names a colour difference.
type Formula string

// The colour differences that [Compare] can map.
const (
	CIEDE2000 Formula = "CIEDE2000"
	CIE1976   Formula = "CIE 1976"
)

// Difference describes the colour differences between the pixels of two images.
type Difference struct {
	Pixels   Counts `json:"pixels"`
	DeltaE00 Spread `json:"delta_e00"`
	DeltaE76 Spread `json:"delta_e76"`
	// Map holds each pixel's difference, or NaN where it is left out. It is nil unless asked for.
	Map *raster.Image `json:"-"`
}

// Compare finds the differences between two images of L*, a* and b*, over the pixels that both select.
// It maps the given formula, or none if that is empty.
func Compare(ctx context.Context, a, b Selection, mapped Formula) (*Difference, error) {
	shape, other := a.Source.Shape(), b.Source.Shape()
	switch {
	case shape.Channels != 3 || other.Channels != 3:
		return nil, errors.New("colour differences need images of L*, a* and b*")
	case shape != other:
		return nil, fmt.Errorf("their sizes differ: %dx%d and %dx%d", shape.Width, shape.Height, other.Width, other.Height)
	case mapped != "" && mapped != CIEDE2000 && mapped != CIE1976:
		return nil, fmt.Errorf("unknown colour difference %q", mapped)
	}
	if err := errors.Join(a.check(), b.check()); err != nil {
		return nil, err
	}
	pairs := differences(a, b)
	d := &Difference{}
	if mapped != "" {
		d.Map = raster.New(shape.Width, shape.Height, 1)
	}
	if err := d.measure(ctx, pairs, mapped); err != nil {
		return nil, err
	}
	return d, nil
}

// differences returns the selection of CIEDE2000 and CIE 1976, as two channels, that a and b have in common.
func differences(a, b Selection) Selection {
	pairs := Selection{Source: deltaE{a: a.Source, b: b.Source}}
	pairs.Exclude = append(append(pairs.Exclude, a.Exclude...), b.Exclude...)
	if a.Mask == nil && b.Mask == nil {
		return pairs
	}
	shape := a.Source.Shape()
	pairs.Mask = raster.NewMask(shape.Height)
	first := make([]raster.Flags, shape.Width)
	second := make([]raster.Flags, shape.Width)
	for y := range shape.Height {
		a.Mask.Row(y, first)
		b.Mask.Row(y, second)
		for x, flags := range second {
			first[x] |= flags
		}
		pairs.Mask.SetRow(y, first)
	}
	return pairs
}

func (d *Difference) measure(ctx context.Context, pairs Selection, mapped Formula) error {
	shape := pairs.Source.Shape()
	sums := make([][2]float64, shape.Height)
	counts := make([]Counts, bandCount(shape.Height, bandRows))
	var tallies [2][]*tally
	err := parallel.Bands(ctx, shape.Height, bandRows, func() parallel.BandFunc {
		reader := pairs.reader(whole(shape))
		e00 := new(tally)
		e76 := new(tally)
		tallies[0] = append(tallies[0], e00)
		tallies[1] = append(tallies[1], e76)
		return func(y0, y1 int) (err error) {
			counts[y0/bandRows], err = reader.each(y0, y1, func(y int, samples []float32, dropped []bool) {
				if d.Map != nil {
					mapRow(d.Map.Row(y), samples, dropped, mapped)
				}
				for kept := compact(samples, dropped); len(kept) > 0; kept = kept[2:] {
					e00.add(kept[0])
					e76.add(kept[1])
					sums[y][0] += float64(kept[0])
					sums[y][1] += float64(kept[1])
				}
			})
			return err
		}
	})
	if err != nil {
		return err
	}
	for _, band := range counts {
		d.Pixels.add(band)
	}
	if d.Pixels.Used == 0 {
		return d.Pixels.noneLeft()
	}
	d.DeltaE00 = spreadOf(tallies[0], d.Pixels.Used)
	d.DeltaE76 = spreadOf(tallies[1], d.Pixels.Used)
	for _, sum := range sums {
		d.DeltaE00.Mean += sum[0] / float64(d.Pixels.Used)
		d.DeltaE76.Mean += sum[1] / float64(d.Pixels.Used)
	}
	return nil
}

func mapRow(row, samples []float32, dropped []bool, formula Formula) {
	if formula == CIE1976 {
		samples = samples[1:]
	}
	for x := range row {
		row[x] = samples[2*x]
		if dropped != nil && dropped[x] {
			row[x] = float32(math.NaN())
		}
	}
}

// deltaE is a source of CIEDE2000 and CIE 1976 between two sources of L*, a* and b*.
type deltaE struct{ a, b raster.Source }

func (s deltaE) Shape() raster.Shape {
	shape := s.a.Shape()
	shape.Channels = 2
	return shape
}

func (s deltaE) ReadRows(y0, y1 int, dst []float32) error {
	n := (y1 - y0) * s.a.Shape().Width
	a := make([]float32, 3*n)
	b := make([]float32, 3*n)
	if err := errors.Join(s.a.ReadRows(y0, y1, a), s.b.ReadRows(y0, y1, b)); err != nil {
		return err
	}
	for i := range n {
		p := colorimetry.Lab(colorimetry.FromPixel(a[3*i:]))
		q := colorimetry.Lab(colorimetry.FromPixel(b[3*i:]))
		dst[2*i] = float32(colorimetry.DeltaE00(p, q))
		dst[2*i+1] = float32(colorimetry.DeltaE76(p, q))
	}
	return nil
}
