package lamp

import (
	"errors"
	"fmt"
	"image"
	"math"

	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
)

// spot is the lamp's image: the convex outline of its bright pixels, and a margin for their blur.
type spot struct {
	bounds image.Rectangle
	// supports are how far the bright pixels reach in each of the directions.
	supports [directions]float64
	margin   float64
}

const directions = 64

var cosines, sines = func() (cosines, sines [directions]float64) {
	for i := range directions {
		sines[i], cosines[i] = math.Sincos(2 * math.Pi * float64(i) / directions)
	}
	return cosines, sines
}()

// distance returns how far a point lies outside the outline. It is negative inside.
func (s *spot) distance(x, y float64) float64 {
	distance := math.Inf(-1)
	for i, support := range &s.supports {
		d := x*cosines[i] + y*sines[i] - support
		if d > distance {
			distance = d
		}
	}
	return distance
}

// findLamp finds the brightest thing in a merged bracket. fullScale is the value at which the longest frame clips.
func findLamp(picture *raster.Image, fullScale float64) (*spot, error) {
	const (
		minLevel    = 0.05 // of fullScale
		minContrast = 100  // over the median
		maxArea     = 0.05 // of the frame
		edgeLevel   = 0.1  // of the peak
		advice      = "shoot one small lamp in a dark room, with the lamp in the frame"
	)
	seed, peak := brightest(picture)
	switch {
	case math.IsInf(peak, 1):
		return nil, errors.New("the lamp is clipped in every frame, so its light is not known: add a shorter exposure, or dim the lamp")
	case peak < minLevel*fullScale:
		return nil, fmt.Errorf("there is no lamp in the frames, which are dark: %s", advice)
	case peak < minContrast*roughMedian(picture.Pix):
		return nil, fmt.Errorf("there is no lamp that stands out from a dark background: %s", advice)
	}
	pixels := connected(picture, seed, float32(edgeLevel*peak))
	if float64(len(pixels)) > maxArea*float64(len(picture.Pix)) {
		return nil, fmt.Errorf("there is no small lamp: the brightest thing fills more than %g %% of the frame: %s", 100*maxArea, advice)
	}
	s := &spot{}
	for i := range s.supports {
		s.supports[i] = math.Inf(-1)
	}
	aboveHalf := 0
	for _, p := range pixels {
		value := float64(picture.Pixel(p.X, p.Y)[0])
		if math.IsInf(value, 1) {
			return nil, errors.New("a part of the lamp is clipped in every frame: add a shorter exposure, or dim the lamp")
		}
		if value > peak/2 {
			aboveHalf++
		}
		s.bounds = s.bounds.Union(image.Rect(p.X, p.Y, p.X+1, p.Y+1))
		for i := range s.supports {
			s.supports[i] = max(s.supports[i], float64(p.X)*cosines[i]+float64(p.Y)*sines[i])
		}
	}
	// An edge under a Gaussian blur falls from a half to a tenth in 1.28 sigma, and to a millionth in 3.5 more.
	const sigmasToTenth, sigmasBeyond, leastMargin = 1.28, 3.5, 2
	sigma := (math.Sqrt(float64(len(pixels))/math.Pi) - math.Sqrt(float64(aboveHalf)/math.Pi)) / sigmasToTenth
	s.margin = leastMargin + sigmasBeyond*sigma
	return s, nil
}

// brightest returns the block of 2x2 pixels whose dimmest is brightest, and that value. No stray pixel can then be the lamp.
func brightest(picture *raster.Image) (image.Point, float64) {
	var at image.Point
	var peak float32
	for y := range picture.Height - 1 {
		row, below := picture.Row(y), picture.Row(y+1)
		for x := range picture.Width - 1 {
			if row[x] > peak && row[x+1] > peak && below[x] > peak && below[x+1] > peak {
				at, peak = image.Pt(x, y), min(row[x], row[x+1], below[x], below[x+1])
			}
		}
	}
	return at, float64(peak)
}

func roughMedian(values []float32) float64 {
	const stride = 37
	var some []float32
	for i := 0; i < len(values); i += stride {
		some = append(some, values[i])
	}
	return robust.Median(some)
}

// connected returns the pixels above a level that are joined to the seed.
func connected(picture *raster.Image, seed image.Point, level float32) []image.Point {
	frame := image.Rect(0, 0, picture.Width, picture.Height)
	seen := make([]bool, len(picture.Pix))
	seen[seed.Y*picture.Width+seed.X] = true
	pixels := []image.Point{seed}
	for next := 0; next < len(pixels); next++ {
		for _, step := range [...]image.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
			p := pixels[next].Add(step)
			i := p.Y*picture.Width + p.X
			if p.In(frame) && !seen[i] && picture.Pix[i] > level {
				seen[i] = true
				pixels = append(pixels, p)
			}
		}
	}
	return pixels
}

// source is a part of the lamp: its light, where the centre of that lies, and the smaller parts that it consists of.
type source struct {
	light, x, y, side float64
	parts             []*source
}

// newSource gathers the light of the spot that lies in a rectangle. It returns nil if there is none.
func newSource(picture *raster.Image, s *spot, r image.Rectangle) *source {
	x, y := centre(r)
	whole := &source{side: float64(max(r.Dx(), r.Dy()))}
	if r.Empty() || s.distance(x, y) > s.margin+whole.side-1 {
		return nil
	}
	if whole.side == 1 {
		light := float64(picture.Pixel(r.Min.X, r.Min.Y)[0])
		if light <= 0 || math.IsInf(light, 1) {
			return nil
		}
		return &source{light: light, x: x, y: y}
	}
	for _, quarter := range quarters(r) {
		part := newSource(picture, s, quarter)
		if part != nil {
			whole.parts = append(whole.parts, part)
			whole.light += part.light
			whole.x += part.light * part.x
			whole.y += part.light * part.y
		}
	}
	if whole.parts == nil {
		return nil
	}
	whole.x /= whole.light
	whole.y /= whole.light
	return whole
}

// seenFrom calls use with the distance and light of each part, taking as one those that are small for their distance.
func (s *source) seenFrom(x, y float64, use func(distance, light float64)) {
	const maxAngle = 0.12
	distance := math.Sqrt((x-s.x)*(x-s.x) + (y-s.y)*(y-s.y))
	if s.side <= maxAngle*distance {
		use(distance, s.light)
		return
	}
	for _, part := range s.parts {
		part.seenFrom(x, y, use)
	}
}

func centre(r image.Rectangle) (x, y float64) {
	return float64(r.Min.X+r.Max.X-1) / 2, float64(r.Min.Y+r.Max.Y-1) / 2
}

func quarters(r image.Rectangle) [4]image.Rectangle {
	middle := r.Min.Add(r.Size().Div(2))
	return [4]image.Rectangle{
		{Min: r.Min, Max: middle},
		image.Rect(middle.X, r.Min.Y, r.Max.X, middle.Y),
		image.Rect(r.Min.X, middle.Y, middle.X, r.Max.Y),
		{Min: middle, Max: r.Max},
	}
}
