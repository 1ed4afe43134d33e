package sim

import (
	"context"
	"sync"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// bandRows is the height of the bands in which images are shared among cores.
const bandRows = 16

// layer is one surface of a scene, which hides those laid before it.
type layer struct {
	outline  outline
	material material
	// shade is the share of the full light that falls on a point; nil means all of it.
	shade func(p vec) float64
	// feather is the distance inside the edge over which a shadow or a highlight fades in; 0 for a solid surface.
	feather float64
	// translucency is the share of what lies behind that still shows.
	translucency float64
}

// at returns the share of a pixel of the given size that the layer covers, and the light on it.
// An edge passes through a pixel as a linear ramp, which is the mean over the pixel's width.
func (l *layer) at(p vec, pixel float64) (cover, light float64) {
	depth := l.outline.depth(p)
	switch {
	case depth <= -pixel/2 || l.feather > 0 && depth <= 0:
		return 0, 0
	case depth < l.feather && l.feather > 0:
		t := depth / l.feather
		cover = t * t * (3 - 2*t)
	case depth < pixel/2 && l.feather == 0:
		cover = 0.5 + depth/pixel
	default:
		cover = 1
	}
	light = 1
	if l.shade != nil {
		light = l.shade(p)
	}
	return cover * (1 - l.translucency), light
}

// scene is a staging under a lamp.
type scene struct {
	name      string
	layers    []layer
	radiances []curve // of each layer in full light

	mu    sync.Mutex
	rates [openPath + 1]rendering // the latest through each path, made when first needed
}

// rendering is the noiseless counts a second that a scene makes through some optics.
type rendering struct {
	optics optics
	image  *raster.Image
}

func newScene(s staging, lamp curve) *scene {
	layers := s.layers()
	radiances := make([]curve, len(layers))
	for i, l := range layers {
		radiances[i] = l.material(lamp)
	}
	return &scene{name: s.name, layers: layers, radiances: radiances}
}

// render draws the scene as it appears to respond, which must be linear in the radiance.
func (s *scene) render(ctx context.Context, v view, channels int, respond func(radiance curve) []float32) (*raster.Image, error) {
	responses := make([][]float32, len(s.layers))
	footprints := make([]raster.Region, len(s.layers))
	for i, l := range s.layers {
		responses[i], footprints[i] = respond(s.radiances[i]), v.footprint(l.outline.bounds)
	}
	image := raster.New(v.width, v.height, channels)
	err := eachRow(ctx, v.height, func(y int) {
		for i := range s.layers {
			if x0, y0, x1, y1 := footprints[i].Edges(); y >= y0 && y < y1 && x0 < x1 {
				start := v.toStage(raster.Point{float64(x0), float64(y)})
				s.layers[i].paint(image.Row(y)[x0*channels:x1*channels], responses[i], start, v)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return image, nil
}

// paint lays the layer over a run of pixels, of which the first looks at start.
func (l *layer) paint(run, response []float32, start vec, v view) {
	for x := range len(run) / len(response) {
		cover, light := l.at(v.bent(start.plus(v.right.times(float64(x)))), v.pixel)
		if cover == 0 {
			continue
		}
		kept, added := float32(1-cover), float32(cover*light)
		pixel := run[x*len(response):]
		for c, value := range response {
			pixel[c] = pixel[c]*kept + value*added
		}
	}
}

// radiance returns the mean spectral radiance of square samples of the given size.
func (s *scene) radiance(samples []vec, size float64) curve {
	shares := make([]float64, len(s.layers))
	for _, p := range samples {
		visible := 1 / float64(len(samples))
		for i := len(s.layers) - 1; i >= 0 && visible > 0; i-- {
			cover, light := s.layers[i].at(p, size)
			shares[i] += visible * cover * light
			visible *= 1 - cover
		}
	}
	return newCurve(func(nm float64) float64 {
		sum := 0.0
		for i, share := range shares {
			sum += share * s.radiances[i].at(nm)
		}
		return sum
	})
}

// eachRow calls work for every row, in bands across all cores.
func eachRow(ctx context.Context, height int, work func(y int)) error {
	return parallel.Bands(ctx, height, bandRows, func() parallel.BandFunc {
		return func(y0, y1 int) error {
			for y := y0; y < y1; y++ {
				work(y)
			}
			return nil
		}
	})
}
