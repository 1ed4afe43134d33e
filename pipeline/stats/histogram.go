package stats

import (
	"cmp"
	"context"
	"math"

	"github.com/tristim/tristim/internal/parallel"
)

// Histogram counts a channel's values. Bin i runs from Start + i Width up to the next, and the last includes its end.
type Histogram struct {
	Start  float64 `json:"start"`
	Width  float64 `json:"width"`
	Counts []int   `json:"counts"`
}

// Edge returns the value at which bin i begins.
func (h Histogram) Edge(i int) float64 { return h.Start + float64(i)*h.Width }

// newHistogram spans the values from low to high. Codes that fit in a byte are given the byte's whole range.
func newHistogram(low, high float64, options Options) Histogram {
	bins := cmp.Or(options.Bins, DefaultBins)
	switch {
	case !options.Codes && low == high:
		return Histogram{Start: low - 0.5, Width: 1, Counts: make([]int, 1)}
	case !options.Codes:
		return Histogram{Start: low, Width: (high - low) / float64(bins), Counts: make([]int, bins)}
	case low >= 0 && high <= math.MaxUint8:
		low, high = 0, math.MaxUint8
	case low >= math.MinInt8 && high <= math.MaxInt8:
		low, high = math.MinInt8, math.MaxInt8
	}
	codes := high - low + 1
	width := math.Ceil(codes / float64(bins))
	return Histogram{Start: low - 0.5, Width: width, Counts: make([]int, int(math.Ceil(codes/width)))}
}

// count adds every stride-th sample.
func (h Histogram) count(samples []float32, stride int) {
	last := uint(len(h.Counts) - 1)
	for i := 0; i < len(samples); i += stride {
		h.Counts[min(uint(int((float64(samples[i])-h.Start)/h.Width)), last)]++
	}
}

func histograms(ctx context.Context, pixels Selection, m *moments, options Options) ([]Histogram, error) {
	shape := pixels.Source.Shape()
	var parts [][]Histogram
	err := parallel.Bands(ctx, shape.Height, bandRows, func() parallel.BandFunc {
		reader := pixels.reader(whole(shape))
		part := make([]Histogram, shape.Channels)
		for c := range part {
			part[c] = newHistogram(m.min[c], m.max[c], options)
		}
		parts = append(parts, part)
		return func(y0, y1 int) error {
			_, err := reader.each(y0, y1, func(_ int, samples []float32, dropped []bool) {
				kept := compact(samples, dropped)
				for c := range min(len(part), len(kept)) {
					part[c].count(kept[c:], len(part))
				}
			})
			return err
		}
	})
	for _, part := range parts[1:] {
		for c, h := range part {
			for bin, count := range h.Counts {
				parts[0][c].Counts[bin] += count
			}
		}
	}
	return parts[0], err
}
