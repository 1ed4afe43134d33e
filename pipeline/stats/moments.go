package stats

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// moments describe a set of pixels.
type moments struct {
	count          float64
	mean, min, max []float64
	// scatter is the lower triangle of Σ (xᵢ - x̄ᵢ)(xⱼ - x̄ⱼ).
	scatter [][]float64
}

func newMoments(channels int) *moments {
	return &moments{
		mean:    make([]float64, channels),
		min:     slices.Repeat([]float64{math.Inf(1)}, channels),
		max:     slices.Repeat([]float64{math.Inf(-1)}, channels),
		scatter: matrix[float64](channels, channels),
	}
}

func sumMoments(ctx context.Context, pixels Selection, area raster.Region) (*moments, Counts, error) {
	channels := pixels.Source.Shape().Channels
	parts := make([]*moments, bandCount(area[3], bandRows))
	partCounts := make([]Counts, len(parts))
	err := parallel.Bands(ctx, area[3], bandRows, func() parallel.BandFunc {
		reader := pixels.reader(area)
		row := newMoments(channels)
		planes := matrix[float64](channels, area[2])
		return func(y0, y1 int) (err error) {
			part := newMoments(channels)
			parts[y0/bandRows] = part
			partCounts[y0/bandRows], err = reader.each(y0, y1, func(_ int, samples []float32, dropped []bool) {
				kept := compact(samples, dropped)
				if len(kept) > 0 {
					row.set(kept, planes)
					part.merge(row)
				}
			})
			return err
		}
	})
	if err != nil {
		return nil, Counts{}, err
	}
	total, counts := newMoments(channels), Counts{}
	for i, part := range parts {
		total.merge(part)
		counts.add(partCounts[i])
	}
	return total, counts, nil
}

// set makes m the moments of one or more pixels. planes is room to work in.
func (m *moments) set(samples []float32, planes [][]float64) {
	channels := len(planes)
	n := len(samples) / channels
	m.count = float64(n)
	for i := range planes {
		plane := planes[i][:n]
		m.min[i], m.max[i] = extract(plane, samples[i:], channels)
		m.mean[i] = floats.Sum(plane) / m.count
		floats.AddConst(-m.mean[i], plane)
		for j := range i + 1 {
			m.scatter[i][j] = floats.Dot(plane, planes[j][:n])
		}
	}
}

// extract fills plane with every stride-th sample, and returns their range.
func extract(plane []float64, samples []float32, stride int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for x := range plane {
		v := float64(samples[x*stride])
		plane[x] = v
		if v < low { // faster than min and max, which must look for NaN
			low = v
		}
		if v > high {
			high = v
		}
	}
	return low, high
}

// merge adds another set of pixels, by the pairwise update of Chan, Golub and LeVeque.
func (m *moments) merge(other *moments) {
	if other.count == 0 {
		return
	}
	share := other.count / (m.count + other.count)
	for i := range m.mean {
		for j := range i + 1 {
			m.scatter[i][j] += other.scatter[i][j] + m.count*share*(other.mean[i]-m.mean[i])*(other.mean[j]-m.mean[j])
		}
	}
	for i := range m.mean {
		m.mean[i] += share * (other.mean[i] - m.mean[i])
		m.min[i], m.max[i] = min(m.min[i], other.min[i]), max(m.max[i], other.max[i])
	}
	m.count += other.count
}

func (m *moments) covariance() [][]float64 {
	covariance := matrix[float64](len(m.mean), len(m.mean))
	for i := range covariance {
		for j := range covariance {
			covariance[i][j] = m.scatter[max(i, j)][min(i, j)] / m.count
		}
	}
	return covariance
}
