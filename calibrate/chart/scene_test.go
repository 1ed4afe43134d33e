package chart

import (
	"math"
	"math/rand/v2"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// panel is a grid of patches before a pinhole camera. It shares no geometry with the code under test.
type panel struct {
	rows, columns int
	colours       [][]float64
	frame         []float64
	gap           float64 // in pitches
	x, y, pitch   float64 // of its middle, in pixels
	roll, tilt    float64 // radians: about the normal, then about the image's x axis
}

// distance is from the camera, in pitches.
func (p panel) distance() float64 { return max(12, 1.5*float64(p.columns)) }

func (p panel) project(column, row float64) raster.Point {
	s, t := column-float64(p.columns-1)/2, row-float64(p.rows-1)/2
	a, b := s*math.Cos(p.roll)-t*math.Sin(p.roll), s*math.Sin(p.roll)+t*math.Cos(p.roll)
	scale := p.pitch / (1 + b*math.Sin(p.tilt)/p.distance())
	return raster.Point{p.x + a*scale, p.y + b*math.Cos(p.tilt)*scale}
}

func (p panel) corners() []raster.Point {
	right, bottom := float64(p.columns-1), float64(p.rows-1)
	return []raster.Point{p.project(0, 0), p.project(right, 0), p.project(right, bottom), p.project(0, bottom)}
}

// draw paints the panel, with 2x2 samples a pixel.
func (p panel) draw(img *raster.Image) {
	const margin = 0.3
	sinRoll, cosRoll := math.Sincos(p.roll)
	sinTilt, cosTilt := math.Sincos(p.tilt)
	colourAt := func(x, y float64) []float64 {
		x, y = (x-p.x)/p.pitch, (y-p.y)/p.pitch
		b := y / (cosTilt - y*sinTilt/p.distance())
		a := x * (1 + b*sinTilt/p.distance())
		s, t := a*cosRoll+b*sinRoll, b*cosRoll-a*sinRoll
		halfWidth, halfHeight := float64(p.columns)/2, float64(p.rows)/2
		beyond := max(math.Abs(s)-halfWidth, math.Abs(t)-halfHeight)
		column, inColumn := math.Modf(s + halfWidth)
		row, inRow := math.Modf(t + halfHeight)
		switch {
		case !(beyond < margin):
			return nil
		case beyond >= 0 || 2*max(math.Abs(inColumn-0.5), math.Abs(inRow-0.5)) > 1-p.gap:
			return p.frame
		}
		return p.colours[int(row)*p.columns+int(column)]
	}
	reach := p.pitch * (0.75*math.Hypot(float64(p.rows), float64(p.columns)) + 0.5)
	for y := max(int(p.y-reach), 0); y < min(int(p.y+reach), img.Height); y++ {
		for x := max(int(p.x-reach), 0); x < min(int(p.x+reach), img.Width); x++ {
			pixel, painted := img.Pixel(x, y), float32(0)
			for _, d := range [4]vec{{-0.25, -0.25}, {0.25, -0.25}, {-0.25, 0.25}, {0.25, 0.25}} {
				if colour := colourAt(float64(x)+d[0], float64(y)+d[1]); colour != nil {
					painted++
					for c, v := range colour {
						pixel[c] += (float32(v) - pixel[c]) / painted
					}
				}
			}
		}
	}
}

// studio is a random light and a random set of triangular filters.
type studio struct {
	*rand.Rand
	channels [][]float64 // weights at 380, 390, ... 730 nm, summing to 1
}

func newStudio(seed uint64, channels int) studio {
	s := studio{Rand: rand.New(rand.NewPCG(seed, 1))}
	kelvin, mercury := s.between(2500, 9000), s.between(0, 4)
	for _, c := range s.Perm(channels) {
		peak := 420 + 250*(float64(c)+s.between(0.2, 0.8))/float64(channels)
		width := s.between(12, 20+240/float64(channels))
		weights, sum := make([]float64, 36), 0.0
		for i := range weights {
			nm := 380 + 10*float64(i)
			weights[i] = max(0, 1-math.Abs(nm-peak)/width) / math.Pow(nm, 5) / math.Expm1(1.4388e7/nm/kelvin)
			if nm == 440 || nm == 550 || nm == 610 {
				weights[i] *= 1 + mercury
			}
			sum += weights[i]
		}
		for i := range weights {
			weights[i] /= sum
		}
		s.channels = append(s.channels, weights)
	}
	return s
}

func (s studio) between(low, high float64) float64 { return low + (high-low)*s.Float64() }

func (s studio) see(reflectance func(i int) float64) []float64 {
	colour := make([]float64, len(s.channels))
	for c, weights := range s.channels {
		for i, w := range weights {
			colour[c] += w * reflectance(i)
		}
	}
	return colour
}

func (s studio) grey(reflectance float64) []float64 {
	return s.see(func(int) float64 { return reflectance })
}

func (s studio) paint() []float64 {
	level, phase, period := s.between(0.05, 0.45), s.between(0, 7), s.between(4, 10)
	return s.see(func(i int) float64 { return level * (1 + 0.9*math.Sin(phase+float64(i)/period)) })
}

// chips returns a panel of random paints.
func (s studio) chips(rows, columns int, x, y, pitch float64) panel {
	p := panel{rows: rows, columns: columns, frame: s.grey(0.03), gap: 0.15, x: x, y: y, pitch: pitch}
	for range rows * columns {
		p.colours = append(p.colours, s.paint())
	}
	return p
}

// checker returns a ColorChecker whose patches stray a little from the reference.
func (s studio) checker(x, y, pitch float64) panel {
	p := s.chips(4, 6, x, y, pitch)
	_, reflectances := colorimetry.ColorChecker()
	for i, r := range reflectances {
		batch := s.between(0.93, 1.07)
		p.colours[i] = s.see(func(j int) float64 { return batch * r.Values[j] })
	}
	return p
}

// clutter returns a background strewn with coloured cards.
func (s studio) clutter(width, height, cards int) *raster.Image {
	img, wall := raster.New(width, height, len(s.channels)), s.paint()
	for i := range img.Pix {
		img.Pix[i] = float32(wall[i%img.Channels])
	}
	for range cards {
		card := s.chips(1, 1, s.between(0, float64(width)), s.between(0, float64(height)), s.between(5, 30))
		card.roll, card.frame = s.between(0, 7), s.paint()
		card.draw(img)
	}
	return img
}

// expose adds uneven light, flare, noise (relative, at white) and a gain for each channel.
func (s studio) expose(img *raster.Image, noise float64) *raster.Image {
	slope, flare := s.between(-0.6, 0.6), s.between(0, 0.03)
	gains := make([]float64, img.Channels)
	for c := range gains {
		gains[c] = math.Pow(10, s.between(-2, 4))
	}
	for i, v := range img.Pix {
		lit := float64(v)*(1+slope*(float64(i/img.Channels%img.Width)/float64(img.Width)-0.5)) + flare
		img.Pix[i] = float32(gains[i%img.Channels] * (lit + noise*math.Sqrt(lit+0.02)*s.NormFloat64()))
	}
	return img
}
