package look

import (
	"context"
	"math"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// Curve is SCID's F, which maps P, a chroma over BT.709's at the same L* and hue.
type Curve struct {
	// Knee is Px, and Highest the image's Pmax, or 1 if nothing is clearly outside BT.709.
	Knee    float64 `json:"knee"`
	Highest float64 `json:"p_max"`
}

// At is P up to the knee. Above, it is the hyperbola that leaves the knee with slope 1 and rises to 1 at Highest.
func (c *Curve) At(p float64) float64 {
	if p <= c.Knee {
		return p
	}
	past := p - c.Knee
	return min(c.Knee+past/(1+past*(1/(1-c.Knee)-1/(c.Highest-c.Knee))), 1)
}

// binsToOne is the number of the histogram's bins from P = 0 to 1. A few more lie beyond, to show whether it is still rising there.
const binsToOne, bins = 100, 110

// histogram is that of P over an image.
type histogram struct {
	counts [bins]float64
	total  float64
	// outside are the pixels that may set Pmax, in bins of the logarithm of P. The last bin has no end.
	outside [outsideBins]outsideBin
}

const outsideBins, outsideBinWidth = 300, 0.01

type outsideBin struct{ count, highest float64 }

// steers reports whether a chroma is far enough beyond the boundary's to set Pmax. Towards white and black the boundary
// closes in, so that a trace of noise would have any P; and an excess of under 1 CIEDE2000 can be clipped unseen.
func steers(chroma, edge float64) bool {
	const minEdge, chromaWeight = 10, 0.045
	return edge >= minEdge && chroma-edge > 1+chromaWeight*chroma
}

// highest returns Pmax, passing over the highest ten-thousandth of the pixels, and at least four.
// A list of colours too short to be a picture has no lone pixels.
func (h *histogram) highest() float64 {
	const loneShare, minLone, minPicture = 1e-4, 4, 400
	lone := 0.0
	if h.total >= minPicture {
		lone = max(minLone, loneShare*h.total)
	}
	for _, bin := range slices.Backward(h.outside[:]) {
		lone -= bin.count
		if lone < 0 {
			return bin.highest
		}
	}
	return 1
}

func (r *Rendering) survey(ctx context.Context, mask *raster.Mask) (*histogram, error) {
	const bandRows = 16
	shape := r.Shape()
	var parts []*histogram
	err := parallel.Bands(ctx, shape.Height, bandRows, func() parallel.BandFunc {
		h := &histogram{}
		pixels := make([]float32, bandRows*shape.RowLen())
		flags := make([]raster.Flags, shape.Width)
		parts = append(parts, h)
		return func(y0, y1 int) error {
			return r.eachRow(y0, y1, pixels[:(y1-y0)*shape.RowLen()], func(y int, row *rows) {
				mask.Row(y, flags)
				h.add(row, flags)
			})
		}
	})
	all := &histogram{}
	for _, h := range parts {
		all.total += h.total
		for i, bin := range h.outside {
			all.outside[i].count += bin.count
			all.outside[i].highest = max(all.outside[i].highest, bin.highest)
		}
		for i, count := range h.counts {
			all.counts[i] += count
		}
	}
	return all, err
}

func (h *histogram) add(row *rows, flags []raster.Flags) {
	table := guesses()
	for x, flag := range flags {
		ray, chroma := row.ray(x)
		if flag != 0 || !(ray.y > 0 && ray.y < 1 && chroma < math.MaxFloat32) {
			continue
		}
		var p, edge float64
		if chroma > 0 {
			edge = ray.boundary(table)
			p = chroma / max(edge, 1e-9)
		}
		h.total++
		if p*binsToOne < bins {
			h.counts[int(p*binsToOne)]++
		}
		if steers(chroma, edge) && !inside(row.at(x)) {
			bin := &h.outside[min(int(math.Log(p)/outsideBinWidth), outsideBins-1)]
			bin.count++
			bin.highest = max(bin.highest, p)
		}
	}
}

func (h *histogram) curve(knee *float64) *Curve {
	highest := h.highest()
	if knee != nil {
		return &Curve{Knee: *knee, Highest: highest}
	}
	// A knee just below 1 would leave the colours outside no room, and so be a hard clip.
	const enoughRoom = 0.1
	return &Curve{Knee: min(h.peakBelowOne(), 1-min(enoughRoom, (highest-1)/2)), Highest: highest}
}

// peakBelowOne returns the highest P at which the smoothed histogram has a peak that stands out from chance.
// Without one above 0.5 it returns that, since a knee at the peak of the greys would take the colour out of everything.
func (h *histogram) peakBelowOne() float64 {
	const minKnee, minShare, sigmas = 0.5, 0.0005, 3
	var smooth [bins]float64
	for i := 2; i < bins-2; i++ {
		smooth[i] = (h.counts[i-2] + 2*h.counts[i-1] + 3*h.counts[i] + 2*h.counts[i+1] + h.counts[i+2]) / 9
	}
	valley := min(smooth[binsToOne], smooth[binsToOne+2])
	for i := binsToOne - 1; i >= minKnee*binsToOne; i-- {
		valley = min(valley, smooth[i])
		if smooth[i] >= smooth[i-1] && smooth[i] > smooth[i+1] && smooth[i]-valley > max(minShare*h.total, sigmas*math.Sqrt(smooth[i])) {
			return (float64(i) + 0.5) / binsToOne
		}
	}
	return minKnee
}

// compress applies a curve to a row, and returns the number of pixels that it had to make white or black.
func (r *rows) compress(curve *Curve) (clipped int) {
	table := guesses()
	for x := range r.lab[0] {
		ray, chroma := r.ray(x)
		switch {
		case !(ray.y > 0 && ray.y < 1 && chroma < math.MaxFloat32):
			if !inside(r.at(x)) {
				clipped++
			}
			if ray.y >= 1 {
				r.set(x, colorimetry.XYZ{1, 1, 1})
			} else {
				r.set(x, colorimetry.XYZ{})
			}
			continue
		case curve.Highest > 1 && chroma > 0:
			edge := ray.boundary(table)
			if chroma > curve.Knee*edge {
				chroma = edge * curve.At(min(chroma/max(edge, 1e-9), curve.Highest))
				r.set(x, ray.at(chroma))
			}
		}
		// Next to the yellow corner, a chroma below the boundary's can still be outside.
		if !inside(r.at(x)) {
			r.set(x, ray.at(ray.exit(0, chroma)))
		}
	}
	return clipped
}
