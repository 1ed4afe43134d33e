package imagefile

import (
	"slices"
	"sync"

	"github.com/tristim/tristim/raster"
)

const bandRows = 32

var bandPool = sync.Pool{New: func() any { return new([]float32) }}

// eachBand visits rows y0 to y1-1 of src, a few at a time.
func eachBand(src raster.Source, y0, y1 int, visit func(y int, band []float32) error) error {
	buffer := bandPool.Get().(*[]float32)
	defer bandPool.Put(buffer)
	for y := y0; y < y1; y += bandRows {
		rows := min(bandRows, y1-y)
		n := rows * src.Shape().RowLen()
		*buffer = slices.Grow((*buffer)[:0], n)[:n]
		if err := src.ReadRows(y, y+rows, *buffer); err != nil {
			return err
		}
		if err := visit(y, *buffer); err != nil {
			return err
		}
	}
	return nil
}

// someChannels is a source with only some of another's channels.
type someChannels struct {
	all  raster.Source
	keep []int
}

func (s *someChannels) Shape() raster.Shape {
	shape := s.all.Shape()
	shape.Channels = len(s.keep)
	return shape
}

func (s *someChannels) ReadRows(y0, y1 int, dst []float32) error {
	channels := s.all.Shape().Channels
	return eachBand(s.all, y0, y1, func(_ int, band []float32) error {
		for ; len(band) > 0; band, dst = band[channels:], dst[len(s.keep):] {
			for i, c := range s.keep {
				dst[i] = band[c]
			}
		}
		return nil
	})
}
