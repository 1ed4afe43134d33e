package gamut

import (
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/tristim/tristim/colorimetry"
)

// Solid is the optimal colour solid under a light: every colour that a reflectance from 0 to 1 can have.
// Its surface is the reflectances that are 1 in a single band, which may wrap from red round to violet, and 0 elsewhere.
type Solid struct {
	// sums[i] is the colour of the first i wavelengths. They run through the spectrum twice, for the bands that wrap.
	sums  []colorimetry.XYZ
	white colorimetry.XYZ

	boundary func() Boundary
	// toBlocks takes a relative colour to the reflectances of three blocks of wavelengths.
	toBlocks colorimetry.Matrix
	slices   [slicesToWhite + 1]slice
}

// NewSolid computes the solid from the light's spectrum at 1 nm, for the 1931 observer. White has Y = 100.
func NewSolid(light colorimetry.Spectrum) *Solid { return newSolid(light, colorimetry.CIE1931) }

func newSolid(light colorimetry.Spectrum, observer colorimetry.Observer) *Solid {
	weights := observer.Weights(colorimetry.Grid(colorimetry.FirstWavelength, colorimetry.LastWavelength, 1), light)
	s := &Solid{sums: make([]colorimetry.XYZ, 1, 2*len(weights)+1)}
	for _, w := range slices.Concat(weights, weights) {
		if w[1] > 0 { // noise in a measured light can be negative
			s.sums = append(s.sums, s.sums[len(s.sums)-1].Add(w))
		}
	}
	s.white = s.sums[len(s.sums)/2]
	s.prepareTests(weights)
	s.boundary = sync.OnceValue(s.findBoundary)
	return s
}

// White returns the colour of a perfect reflector.
func (s *Solid) White() colorimetry.XYZ { return s.white }

// sumAt returns the colour of the spectrum up to where its luminance reaches y.
func (s *Solid) sumAt(y float64) colorimetry.XYZ {
	i := sort.Search(len(s.sums)-2, func(i int) bool { return s.sums[i+1][1] >= y })
	return mix(s.sums[i], s.sums[i+1], (y-s.sums[i][1])/(s.sums[i+1][1]-s.sums[i][1]))
}

func mix(a, b colorimetry.XYZ, t float64) colorimetry.XYZ { return a.Scale(1 - t).Add(b.Scale(t)) }

// starts returns, in order, the luminances after which a band of luminance y begins if either of its ends
// is to lie on every stride-th wavelength.
func (s *Solid) starts(y float64, stride int) (starts []float64) {
	for i := 0; i < len(s.sums)/2; i += stride {
		start := s.sums[i][1] - y
		if start < 0 {
			start += s.white[1]
		}
		starts = append(starts, s.sums[i][1], start)
	}
	slices.Sort(starts)
	return starts
}

// section returns the polygon in which the solid meets the plane of a lightness.
// It has a corner wherever either end of the band passes from one wavelength to the next.
func (s *Solid) section(lightness float64) []colorimetry.XYZ {
	y := colorimetry.Lab{lightness, 0, 0}.XYZ(s.white)[1]
	starts := s.starts(y, 1)
	corners := make([]colorimetry.XYZ, len(starts))
	for i, start := range starts {
		corners[i] = s.sumAt(start + y).Add(s.sumAt(start).Scale(-1))
	}
	return corners
}

// Boundary returns the solid's chroma at the centre of each cell from L* 5 to 95.
func (s *Solid) Boundary() Boundary { return slices.Clone(s.boundary()) }

func (s *Solid) findBoundary() Boundary {
	b := make(Boundary, SurfaceLevels)
	for level := range b {
		b[level] = chromaByHue(s.section(Lightness(level)), s.white)
	}
	return b
}

// chromaByHue returns the highest chroma at which each cell's hue meets a polygon of one luminance, whose sides are
// straight in XYZ and so curved in CIELAB.
func chromaByHue(polygon []colorimetry.XYZ, white colorimetry.XYZ) (chroma [Hues]float64) {
	const halvings = 14 // of sides that are short already
	labs := make([]colorimetry.Lab, len(polygon))
	for i, corner := range polygon {
		labs[i] = corner.Lab(white)
	}
	for hue := range Hues {
		sin, cos := math.Sincos(float64(hue*HueStep) * math.Pi / 180)
		leftOfHue := func(c colorimetry.Lab) bool { return c[2]*cos > c[1]*sin }
		last := len(labs) - 1
		nextIsLeft := last >= 0 && leftOfHue(labs[last])
		for next := range labs {
			wasLeft := nextIsLeft
			nextIsLeft = labs[next][2]*cos > labs[next][1]*sin
			if wasLeft == nextIsLeft {
				continue
			}
			i := (next + last) % len(labs)
			from, to := polygon[i], polygon[next]
			for range halvings {
				if middle := mix(from, to, 0.5); leftOfHue(middle.Lab(white)) == wasLeft {
					from = middle
				} else {
					to = middle
				}
			}
			crossing := from.Lab(white)
			chroma[hue] = max(chroma[hue], crossing[1]*cos+crossing[2]*sin)
		}
	}
	return chroma
}
