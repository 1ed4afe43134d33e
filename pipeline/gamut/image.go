package gamut

import (
	"context"
	"errors"
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// Defaults for finding edges. The paper gives none.
const (
	DefaultEdgeSlope = 1.0
	DefaultDilation  = 2
)

// ImageOptions say how an XYZ image's colours are taken.
type ImageOptions struct {
	// Name is recorded as the source of each colour.
	Name string
	// White is the image's white, on the image's scale.
	White colorimetry.XYZ
	// Adaptation takes colours from White to Target, against which CIELAB is then computed.
	Adaptation colorimetry.Adaptation
	Target     colorimetry.XYZ
	// EdgeSlope is the change of the 5x5 mean, in CIE 1976 units a pixel, from which a pixel is on an edge.
	EdgeSlope float64
	// Dilation is the number of pixels by which edges are grown.
	Dilation int
}

// toRelative returns the matrix from the image's XYZ to X/Xn, Y/Yn and Z/Zn.
func (o ImageOptions) toRelative() colorimetry.Matrix {
	target := o.Target
	if o.Adaptation == colorimetry.NoAdaptation {
		target = o.White
	}
	return colorimetry.Diagonal(1/target[0], 1/target[1], 1/target[2]).Mul(o.Adaptation.Matrix(o.White, target))
}

// Pixels counts an image's pixels by what became of them.
type Pixels struct {
	Total int64 `json:"total"`
	// Used are those away from edges, flagged pixels and the border.
	Used int64 `json:"used"`
}

// Add adds other's counts.
func (p *Pixels) Add(other Pixels) {
	p.Total += other.Total
	p.Used += other.Used
}

// FromImage finds an image's gamut as Iwaki et al. do: edges are found by Sobel's operator, dilated and left out,
// and each other pixel offers the mean of the 5x5 around it. Sobel is applied to L*, a* and b* of those means,
// so that an edge between colours of equal luminance counts and noise does not. No mean takes in a flagged pixel.
func FromImage(ctx context.Context, src raster.Source, mask *raster.Mask, options ImageOptions) (*Gamut, Pixels, error) {
	const bandRows = 256
	shape := src.Shape()
	pixels := Pixels{Total: int64(shape.Width) * int64(shape.Height)}
	switch {
	case shape.Channels != 3:
		return nil, pixels, errors.New("a gamut needs an image of X, Y and Z")
	case !options.White.IsWhite():
		return nil, pixels, errors.New("a gamut needs the image's white")
	case min(shape.Width, shape.Height) <= 2*border:
		return nil, pixels, errors.New("the image is too small for 5x5 means")
	}
	var tallies []*tally
	err := parallel.Bands(ctx, shape.Height-2*border, bandRows, func() parallel.BandFunc {
		means, t := newMeans(src, mask, options), newTally()
		tallies = append(tallies, t)
		return func(y0, y1 int) error { return means.eachRun(y0+border, y1+border, t.addRun) }
	})
	if err != nil {
		return nil, pixels, err
	}
	for _, t := range tallies[1:] {
		tallies[0].merge(t)
	}
	pixels.Used = tallies[0].used
	return tallies[0].gamut(options.Name), pixels, nil
}

// tally keeps the pixel of highest chroma in each cell, and of equal ones the first.
type tally struct {
	best [maxLevels * Hues]candidate
	used int64
}

type candidate struct {
	// squaredChroma is negative while the cell is empty.
	squaredChroma float32
	l, a, b       float32
	x, y          int32
}

func (c candidate) beats(other candidate) bool {
	if c.squaredChroma != other.squaredChroma {
		return c.squaredChroma > other.squaredChroma
	}
	return c.y < other.y || c.y == other.y && c.x < other.x
}

func newTally() *tally {
	t := &tally{}
	for i := range t.best {
		t.best[i].squaredChroma = -1
	}
	return t
}

// addRun offers the pixels of row y from x on.
func (t *tally) addRun(x, y int, lab *[3][]float32) {
	t.used += int64(len(lab[0]))
	for i, l := range lab[0] {
		a, b := lab[1][i], lab[2][i]
		position := l/LightnessStep - 0.5
		if position < 0 || position >= maxLevels {
			continue
		}
		hue := int(math.Atan2(float64(b), float64(a))*(Hues/(2*math.Pi))+Hues+0.5) % Hues
		if cell := &t.best[int(position)*Hues+hue]; a*a+b*b > cell.squaredChroma {
			*cell = candidate{a*a + b*b, l, a, b, int32(x + i), int32(y)}
		}
	}
}

func (t *tally) merge(other *tally) {
	t.used += other.used
	for i, c := range other.best {
		if c.beats(t.best[i]) {
			t.best[i] = c
		}
	}
}

func (t *tally) gamut(source string) *Gamut {
	g := &Gamut{}
	for _, c := range t.best {
		if c.squaredChroma >= 0 {
			g.Add(Colour{colorimetry.Lab{float64(c.l), float64(c.a), float64(c.b)}, source, &[2]int{int(c.x), int(c.y)}})
		}
	}
	return g
}
