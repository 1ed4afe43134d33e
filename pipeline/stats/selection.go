package stats

import (
	"fmt"
	"math"

	"github.com/tristim/tristim/raster"
)

// Margin is the number of pixels by which an excluded rectangle is grown on every side (the report's clause 4).
const Margin = 4

const bandRows = 16

// Selection is an image less some of its pixels. A pixel with a sample that is not finite is always left out.
type Selection struct {
	Source raster.Source
	// Exclude are rectangles inside the image. They are left out with a [Margin] around them.
	Exclude []raster.Region
	// Mask flags further pixels to leave out. It may be nil.
	Mask *raster.Mask
}

// Counts divides an image's pixels. One that is left out is counted under the first reason that applies.
type Counts struct {
	Total     int `json:"total"`
	Used      int `json:"used"`
	Excluded  int `json:"excluded"`
	Masked    int `json:"masked"`
	NotFinite int `json:"not_finite"`
}

func (c *Counts) add(d Counts) {
	c.Total += d.Total
	c.Used += d.Used
	c.Excluded += d.Excluded
	c.Masked += d.Masked
	c.NotFinite += d.NotFinite
}

func (c Counts) noneLeft() error {
	return fmt.Errorf("none of the %d pixels is left: %d are excluded, %d flagged and %d not finite",
		c.Total, c.Excluded, c.Masked, c.NotFinite)
}

func (s Selection) check() error {
	shape := s.Source.Shape()
	for _, region := range s.Exclude {
		if err := region.Check(shape.Width, shape.Height); err != nil {
			return fmt.Errorf("the excluded rectangle: %w", err)
		}
	}
	return shape.Check()
}

func whole(shape raster.Shape) raster.Region { return raster.Region{0, 0, shape.Width, shape.Height} }

// rowReader gives one goroutine the rows of an area of a selection.
type rowReader struct {
	Selection
	area     raster.Region
	channels int
	band     []float32
	dropped  []bool
}

func (s Selection) reader(area raster.Region) *rowReader {
	channels := s.Source.Shape().Channels
	return &rowReader{
		Selection: s,
		area:      area,
		channels:  channels,
		band:      make([]float32, bandRows*area[2]*channels),
		dropped:   make([]bool, area[2]),
	}
}

// each visits the area's rows y0 to y1-1 in order. dropped marks the pixels that are left out, and is nil if none is.
func (r *rowReader) each(y0, y1 int, visit func(y int, samples []float32, dropped []bool)) (counts Counts, err error) {
	rowLen := r.area[2] * r.channels
	for top := y0; top < y1; top += bandRows {
		rows := min(bandRows, y1-top)
		if err := r.read(top, rows, r.band[:rows*rowLen]); err != nil {
			return counts, err
		}
		for i := range rows {
			samples, dropped := r.band[i*rowLen:][:rowLen], r.dropped
			row := r.mark(r.area[1]+top+i, samples)
			if row.Used == row.Total {
				dropped = nil
			}
			counts.add(row)
			visit(top+i, samples, dropped)
		}
	}
	return counts, nil
}

func (r *rowReader) read(top, rows int, dst []float32) error {
	y := r.area[1] + top
	if r.area[2] == r.Source.Shape().Width {
		return r.Source.ReadRows(y, y+rows, dst)
	}
	return raster.ReadRegion(r.Source, raster.Region{r.area[0], y, r.area[2], rows}, dst)
}

// mark sets r.dropped for the image's row y.
func (r *rowReader) mark(y int, samples []float32) Counts {
	clear(r.dropped)
	c := Counts{Total: r.area[2]}
	for _, region := range r.Exclude {
		x0, y0, x1, y1 := region.Edges()
		if y >= y0-Margin && y < y1+Margin {
			c.Excluded += r.drop(x0-Margin, x1+Margin)
		}
	}
	for _, run := range r.Mask.Runs(y) {
		c.Masked += r.drop(int(run.X0), int(run.X1))
	}
	const exponent = 0xff << 23 // all set in NaN and the infinities
	for i, v := range samples {
		if math.Float32bits(v)&exponent == exponent {
			x := r.area[0] + i/r.channels
			c.NotFinite += r.drop(x, x+1)
		}
	}
	c.Used = c.Total - c.Excluded - c.Masked - c.NotFinite
	return c
}

// drop marks the image's columns x0 to x1-1, and returns how many were not yet marked.
func (r *rowReader) drop(x0, x1 int) (added int) {
	for x := max(x0-r.area[0], 0); x < min(x1-r.area[0], len(r.dropped)); x++ {
		if !r.dropped[x] {
			r.dropped[x] = true
			added++
		}
	}
	return added
}

// compact moves the pixels that are not dropped to the front of samples, and returns them.
func compact(samples []float32, dropped []bool) []float32 {
	if dropped == nil {
		return samples
	}
	channels, kept := len(samples)/len(dropped), samples[:0]
	for x, out := range dropped {
		if !out {
			kept = append(kept, samples[x*channels:][:channels]...)
		}
	}
	return kept
}

func bandCount(height, rows int) int { return (height + rows - 1) / rows }

func matrix[T any](rows, columns int) [][]T {
	m := make([][]T, rows)
	for i := range m {
		m[i] = make([]T, columns)
	}
	return m
}
