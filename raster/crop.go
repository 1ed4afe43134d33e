package raster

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
	whole, n := c.src.Shape(), c.Shape().RowLen()
	left, top, _, _ := c.region.Edges()
	if n == whole.RowLen() {
		return c.src.ReadRows(top+y0, top+y1, dst)
	}
	row := make([]float32, whole.RowLen())
	for y := y0; y < y1; y++ {
		if err := c.src.ReadRows(top+y, top+y+1, row); err != nil {
			return err
		}
		copy(dst[(y-y0)*n:][:n], row[left*whole.Channels:])
	}
	return nil
}
