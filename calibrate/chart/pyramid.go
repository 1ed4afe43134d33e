package chart

import (
	"context"
	"math"
	"slices"

	"github.com/tristim/tristim/raster"
)

// level is the image shrunk by a power of two.
type level struct {
	*raster.Image
	factor float64
	// floor is, for each channel, the value below which contrast is taken for noise.
	floor []float32
}

// newPyramid returns the image and its successive halvings.
func newPyramid(ctx context.Context, img *raster.Image) ([]level, error) {
	const smallestSide = 40
	floor := noiseFloors(img)
	levels := []level{{Image: img, factor: 1, floor: floor}}
	for factor := 2.0; min(img.Width, img.Height) >= 2*smallestSide; factor *= 2 {
		var err error
		img, err = raster.Shrink(ctx, img, 2)
		if err != nil {
			return nil, err
		}
		levels = append(levels, level{Image: img, factor: factor, floor: floor})
	}
	return levels, nil
}

// noiseFloors returns a small share of each channel's typical value, which makes the search
// independent of the channels' gains. Typical is the squared mean of the square roots, which
// a lamp in the frame changes little. A noisy channel gets a higher floor, and so less weight.
func noiseFloors(img *raster.Image) []float32 {
	const share, noiseMultiple, samplesPerSide = 0.1, 8, 96
	floors := make([]float32, img.Channels)
	for c := range floors {
		roots, steps := 0.0, []float64{0}
		for y := 0; y < img.Height; y += img.Height/samplesPerSide + 1 {
			for x := 1; x < img.Width; x += img.Width/samplesPerSide + 1 {
				v, left := img.Pixel(x, y)[c], img.Pixel(x-1, y)[c]
				if !notFinite(v - left) {
					roots += math.Sqrt(math.Abs(float64(v)))
					steps = append(steps, math.Abs(float64(v-left)))
				}
			}
		}
		root := roots / float64(len(steps))
		floors[c] = float32(max(share*root*root, noiseMultiple*quantile(steps, 0.5), 1e-30))
	}
	return floors
}

func (lv level) toImage() homography {
	offset := (lv.factor - 1) / 2
	return affine(vec{offset, offset}, vec{lv.factor, 0}, vec{0, lv.factor})
}

func (lv level) fromImage() homography {
	offset := (1/lv.factor - 1) / 2
	return affine(vec{offset, offset}, vec{1 / lv.factor, 0}, vec{0, 1 / lv.factor})
}

func (lv level) whole() raster.Region { return raster.Region{0, 0, lv.Width, lv.Height} }

// bounds returns the rectangle around points, cut to the level.
func (lv level) bounds(points []raster.Point) raster.Region {
	x0, y0, x1, y1 := lv.Width, lv.Height, 0, 0
	for _, p := range points {
		x, y := int(min(max(p[0], 0), float64(lv.Width))), int(min(max(p[1], 0), float64(lv.Height)))
		x0, y0, x1, y1 = min(x0, x), min(y0, y), max(x1, x), max(y1, y)
	}
	return raster.Region{x0, y0, x1 - x0, y1 - y0}
}

// probe sums up a few pixels of a patch's sampled area. It is in square roots of the pixel values,
// in which dark and light patches weigh about alike.
type probe struct {
	tones      []float64 // each channel's median
	unevenness []float64 // each channel's departure from it that a tenth of the area exceeds
}

// probe reads the patch at p. It reports false if part of the area is out of frame.
func (lv level) probe(toLevel homography, p vec) (probe, bool) {
	const side = 5
	var pixels [side * side][]float32
	for i := range pixels {
		offset := vec{float64(i%side - side/2), float64(i/side - side/2)}.scale(sampledHalf / (side / 2))
		at := toLevel.apply(p.add(offset))
		x, y := math.Round(at[0]), math.Round(at[1])
		if !(x >= 0 && y >= 0 && x < float64(lv.Width) && y < float64(lv.Height)) {
			return probe{}, false
		}
		pixels[i] = lv.Pixel(int(x), int(y))
	}
	g := probe{tones: make([]float64, lv.Channels), unevenness: make([]float64, lv.Channels)}
	var roots [len(pixels)]float64
	for c := range lv.Channels {
		for i, pixel := range pixels {
			roots[i] = 0
			v := pixel[c]
			if v > 0 && !notFinite(v) {
				roots[i] = math.Sqrt(float64(v))
			}
		}
		g.tones[c] = quantile(roots[:], 0.5)
		for i, root := range roots {
			roots[i] = math.Abs(root - g.tones[c])
		}
		g.unevenness[c] = quantile(roots[:], 0.9)
	}
	return g, true
}

// quantile sorts a few values in place and returns the one that has the share p of the others below it.
func quantile(values []float64, p float64) float64 {
	slices.Sort(values)
	return values[int(p*float64(len(values)-1)+0.5)]
}
