package align_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"sync/atomic"

	"github.com/tristim/tristim/raster"
)

// motion moves a scene in a frame: a scale and a turn in degrees about the centre, then a shift.
type motion struct{ dx, dy, growth, degrees float64 }

func (m motion) factor() complex128 { return cmplx.Rect(1+m.growth, m.degrees*math.Pi/180) }

// scene gives the light at a position through a filter.
type scene func(p complex128, filter int) float64

// uniform hashes integers to [0, 1).
func uniform(keys ...int) float64 {
	var h uint64
	for _, k := range keys {
		h = (h + uint64(k) + 1) * 0x9e3779b97f4a7c15
		h = (h ^ h>>29) * 0xbf58476d1ce4e5b9
		h ^= h >> 32
	}
	return float64(h>>11) / (1 << 53)
}

// edge is a step at 0 as a lens blurs it.
func edge(distance float64) float64 { return (1 + math.Erf(distance)) / 2 }

// patches are tilted squares of differing sizes on grey. Their levels are
// unrelated from filter to filter, so half of the edges reverse.
func patches(seed int, pitch float64) scene {
	tilt := cmplx.Rect(1, uniform(seed))
	return func(p complex128, filter int) float64 {
		p *= tilt
		i, j := math.Round(real(p)/pitch), math.Round(imag(p)/pitch)
		half := pitch * (0.2 + 0.2*uniform(seed, int(i), int(j)))
		cover := edge(half-math.Abs(real(p)-i*pitch)) * edge(half-math.Abs(imag(p)-j*pitch))
		return 0.4 + cover*(0.02+0.9*uniform(seed, int(i), int(j), filter)-0.4)
	}
}

// texture is smooth noise of the given grain, negated through odd filters.
func texture(seed int, grain float64) scene {
	ease := func(t float64) float64 { return t * t * (3 - 2*t) }
	return func(p complex128, filter int) float64 {
		x, y := math.Floor(real(p)/grain), math.Floor(imag(p)/grain)
		u, v := ease(real(p)/grain-x), ease(imag(p)/grain-y)
		at := func(i, j int) float64 { return uniform(seed, int(x)+i, int(y)+j) }
		value := (at(0, 0)*(1-u)+at(1, 0)*u)*(1-v) + (at(0, 1)*(1-u)+at(1, 1)*u)*v
		if filter%2 == 1 {
			return 1.1 - value
		}
		return 0.1 + value
	}
}

// shoot renders a frame for each motion, with shot noise and a gain of its own.
func shoot(s scene, width, height int, motions ...motion) []raster.Source {
	const electrons = 10000 // at a level of 1
	centre := complex(float64(width-1)/2, float64(height-1)/2)
	frames := make([]raster.Source, len(motions))
	for filter, m := range motions {
		random := rand.New(rand.NewPCG(1, uint64(filter)))
		image, undo := raster.New(width, height, 1), 1/m.factor()
		gain := math.Pow(30, float64(filter%3))
		for y := range height {
			for x := range width {
				v := s(centre+(complex(float64(x)-m.dx, float64(y)-m.dy)-centre)*undo, filter)
				image.Pix[y*width+x] = float32(gain * (v + random.NormFloat64()*math.Sqrt(v/electrons)))
			}
		}
		frames[filter] = image
	}
	return frames
}

// rowsOnly hides everything but the Source interface.
type rowsOnly struct{ raster.Source }

// counted is a source with regions that counts the pixels and rows read from it.
type counted struct {
	*raster.Image
	pixels, rows atomic.Int64
}

func (c *counted) ReadRows(y0, y1 int, dst []float32) error {
	return c.ReadRegion(raster.Region{0, y0, c.Width, y1 - y0}, dst)
}

func (c *counted) ReadRegion(r raster.Region, dst []float32) error {
	if err := r.Check(c.Width, c.Height); err != nil {
		return err
	}
	x0, y0, x1, y1 := r.Edges()
	for y := y0; y < y1; y++ {
		copy(dst[(y-y0)*(x1-x0):], c.Row(y)[x0:x1])
	}
	c.pixels.Add(int64(len(dst)))
	c.rows.Add(int64(y1 - y0))
	return nil
}
