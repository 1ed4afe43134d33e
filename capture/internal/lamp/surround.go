package lamp

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/raster"
)

// surround is the picture outside the lamp's spot, where all light is glare, summed over rings and their sectors.
type surround struct {
	picture *raster.Image
	spot    *spot
	lamp    *source
	// knots are the radii at which the glare is to be found. Nearer than the first it is taken to be level.
	knots []float64
	rings [][sectors]zone
}

const (
	sectors = 8
	// Each knot and each ring is this many times as far out as the one before.
	knotStep, ringStep = 1.12, 1.08
)

// zone is a part of the surround.
type zone struct {
	pixels, light float64
	// variance is that of light, from noise.
	variance float64
	// weights are the light that the zone would get for a glare of 1 at each knot.
	weights []float64
}

func (z *zone) add(other *zone) {
	if other.pixels == 0 {
		return
	}
	if z.weights == nil {
		z.weights = make([]float64, len(other.weights))
	}
	z.pixels += other.pixels
	z.light += other.light
	z.variance += other.variance
	floats.Add(z.weights, other.weights)
}

func newSurround(picture *raster.Image, spot *spot) *surround {
	frame := image.Rect(0, 0, picture.Width, picture.Height)
	s := &surround{picture: picture, spot: spot}
	s.lamp = newSource(picture, spot, spot.bounds.Inset(-int(spot.margin)-1).Intersect(frame))
	furthest := math.Hypot(max(s.lamp.x, float64(picture.Width)-s.lamp.x), max(s.lamp.y, float64(picture.Height)-s.lamp.y))
	// A pixel just outside the margin gets most of its glare from further than the lamp's nearest point.
	const firstKnot = 1.5
	s.knots = []float64{firstKnot * spot.margin}
	for len(s.knots) < 3 || s.knots[len(s.knots)-1] < furthest {
		s.knots = append(s.knots, s.knots[len(s.knots)-1]*knotStep)
	}
	s.gather(frame)
	return s
}

// gather adds a rectangle to the zones, in blocks that are small for their distance from the lamp.
func (s *surround) gather(r image.Rectangle) {
	const maxAngle = 0.08
	if r.Empty() {
		return
	}
	x, y := centre(r)
	distance, side := s.spot.distance(x, y), float64(max(r.Dx(), r.Dy()))
	switch {
	case distance+side-1 <= s.spot.margin:
	case side > 1 && (side > maxAngle*distance || distance-side < s.spot.margin):
		for _, quarter := range quarters(r) {
			s.gather(quarter)
		}
	default:
		ring := int(math.Log(distance/s.spot.margin) / math.Log(ringStep))
		for len(s.rings) <= ring {
			s.rings = append(s.rings, [sectors]zone{})
		}
		sector := int(sectors*(math.Atan2(y-s.lamp.y, x-s.lamp.x)/(2*math.Pi)+0.5)) % sectors
		s.rings[ring][sector].add(s.block(r))
	}
}

// block sums a rectangle. Its noise is taken from the second differences along its rows.
func (s *surround) block(r image.Rectangle) *zone {
	z := &zone{weights: make([]float64, len(s.knots))}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row := s.picture.Row(y)
		for x := r.Min.X; x < r.Max.X; x++ {
			bend := float64(row[max(x-1, 0)] - 2*row[x] + row[min(x+1, len(row)-1)])
			if math.Abs(bend) < math.MaxFloat32 {
				z.pixels++
				z.light += float64(row[x])
				z.variance += bend * bend / 6
			}
		}
	}
	x, y := centre(r)
	s.lamp.seenFrom(x, y, func(distance, light float64) {
		i := min(max(int(math.Log(distance/s.knots[0])/math.Log(knotStep)), 0), len(s.knots)-2)
		t := min(max((distance-s.knots[i])/(s.knots[i+1]-s.knots[i]), 0), 1)
		z.weights[i] += (1 - t) * light * z.pixels
		z.weights[i+1] += t * light * z.pixels
	})
	return z
}

// wholeRings returns the rings that have pixels, from the lamp outwards, each with its sectors added.
func (s *surround) wholeRings() (rings []zone) {
	for _, ring := range s.rings {
		var whole zone
		for i := range ring {
			whole.add(&ring[i])
		}
		if whole.pixels > 0 {
			rings = append(rings, whole)
		}
	}
	return rings
}

// unexplained returns the share of the lamp's light by which the sectors differ from a glare, beyond their noise.
func (s *surround) unexplained(values []float64) float64 {
	const sigmas = 2
	sum := 0.0
	for _, ring := range s.rings {
		for _, z := range ring {
			if z.pixels > 0 {
				sum += max(math.Abs(z.light-floats.Dot(z.weights, values))-sigmas*math.Sqrt(z.variance), 0)
			}
		}
	}
	return sum / s.lamp.light
}

// glareOnSpot returns the share of the spot's light that is the lamp's own glare.
func (s *surround) glareOnSpot(glare func(radius float64) float64) float64 {
	const samplesAcross = 24
	r := s.spot.bounds.Inset(-int(s.spot.margin) - 1).Intersect(image.Rect(0, 0, s.picture.Width, s.picture.Height))
	step := max(min(r.Dx(), r.Dy())/samplesAcross, 1)
	sum := 0.0
	for y := r.Min.Y + step/2; y < r.Max.Y; y += step {
		for x := r.Min.X + step/2; x < r.Max.X; x += step {
			if s.spot.distance(float64(x), float64(y)) <= s.spot.margin {
				s.lamp.seenFrom(float64(x), float64(y), func(distance, light float64) { sum += light * glare(distance) })
			}
		}
	}
	return sum * float64(step*step) / s.lamp.light
}
