package raster

import (
	"slices"
	"sync"
)

// RegionReader is a [Source] that can read a part of some rows for less than the whole of them.
type RegionReader interface {
	// ReadRegion fills dst, row by row, with a region that lies inside the image.
	ReadRegion(region Region, dst []float32) error
}

// ReadRegion fills dst, row by row, with a region that lies inside a source, in the cheapest way that the source has.
func ReadRegion(src Source, region Region, dst []float32) error {
	if _, y0, _, y1 := region.Edges(); region[2] == src.Shape().Width {
		return src.ReadRows(y0, y1, dst)
	}
	if reader, ok := src.(RegionReader); ok {
		return reader.ReadRegion(region, dst)
	}
	return CutFromRows(src, region, dst)
}

var wholeRows = sync.Pool{New: func() any { return new([]float32) }}

// CutFromRows is [ReadRegion] by way of whole rows.
func CutFromRows(src Source, region Region, dst []float32) error {
	shape := src.Shape()
	row := wholeRows.Get().(*[]float32)
	defer wholeRows.Put(row)
	*row = slices.Grow((*row)[:0], shape.RowLen())[:shape.RowLen()]
	x0, y0, x1, y1 := region.Edges()
	for y := y0; y < y1; y++ {
		if err := src.ReadRows(y, y+1, *row); err != nil {
			return err
		}
		dst = dst[copy(dst, (*row)[x0*shape.Channels:x1*shape.Channels]):]
	}
	return nil
}

// ReadRegion implements [RegionReader].
func (m *Image) ReadRegion(region Region, dst []float32) error {
	x0, y0, x1, y1 := region.Edges()
	for y := y0; y < y1; y++ {
		dst = dst[copy(dst, m.Row(y)[x0*m.Channels:x1*m.Channels]):]
	}
	return nil
}

// Crop returns a region of a source.
func Crop(src Source, region Region) (Source, error) {
	shape := src.Shape()
	if err := region.Check(shape.Width, shape.Height); err != nil {
		return nil, err
	}
	return cropped{src, region}, nil
}

type cropped struct {
	src    Source
	region Region
}

func (c cropped) Shape() Shape { return Shape{c.region[2], c.region[3], c.src.Shape().Channels} }

func (c cropped) ReadRows(y0, y1 int, dst []float32) error {
	return ReadRegion(c.src, Region{c.region[0], c.region[1] + y0, c.region[2], y1 - y0}, dst)
}
