package gamut

import (
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
)

const (
	// meanRadius is that of the 5x5 mean.
	meanRadius = 2
	// border is the width of the frame of pixels that have no mean, or no gradient of it.
	border = meanRadius + 1
	// chunkRows are read from the source at once.
	chunkRows = 4
)

// planes are one row of each of three quantities.
type planes = [3][]float32

func cut(row *planes, x0, x1 int) planes { return planes{row[0][x0:x1], row[1][x0:x1], row[2][x0:x1]} }

// means streams the CIELAB of an image's 5x5 means, for one goroutine.
// Each stage keeps, in a ring, only the rows that the next one needs. All rows are indexed by the image's x.
type means struct {
	src           raster.Source
	mask          *raster.Mask
	exclude       []raster.Region
	width, height int
	matrix        [9]float32

	// The source's rows first to end-1 are needed, and those before next have been read.
	first, next, end int
	chunk            []float32
	relative         [2*meanRadius + 1]*planes
	sum              []float32
	lab              []*planes
}

// newMeans returns a stream that holds its latest few rows.
func newMeans(src raster.Source, mask *raster.Mask, options *ImageOptions, rows int) *means {
	const pixelsInMean = 25
	shape := src.Shape()
	m := &means{
		src:     src,
		mask:    mask,
		exclude: options.Exclude,
		width:   shape.Width,
		height:  shape.Height,
		matrix:  toRelative(options.White.Scale(pixelsInMean), options.Solid.white, options.Adaptation).Float32(),
		chunk:   make([]float32, chunkRows*shape.RowLen()),
		sum:     make([]float32, shape.Width),
	}
	for i := range m.relative {
		m.relative[i] = kernel.NewRows3(m.width)
	}
	for range rows {
		m.lab = append(m.lab, kernel.NewRows3(m.width))
	}
	return m
}

// start readies the stream for the means of rows y0 to y1-1, as far as the image has them.
func (m *means) start(y0, y1 int) {
	m.first = max(y0-meanRadius, 0)
	m.next = m.first
	m.end = min(y1+meanRadius, m.height)
}

// advanceTo computes the means up to row y.
func (m *means) advanceTo(y int) error {
	for ; m.next <= y+meanRadius; m.next++ {
		if err := m.readRow(m.next); err != nil {
			return err
		}
		if m.next >= m.first+2*meanRadius {
			m.average(m.next - meanRadius)
		}
	}
	return nil
}

func (m *means) row(y int) *planes { return m.lab[y%len(m.lab)] }

func (m *means) readRow(y int) error {
	rowLen, inChunk := 3*m.width, (y-m.first)%chunkRows
	if inChunk == 0 {
		rows := min(chunkRows, m.end-y)
		if err := m.src.ReadRows(y, y+rows, m.chunk[:rows*rowLen]); err != nil {
			return err
		}
	}
	kernel.Transform3(m.relative[y%len(m.relative)], m.chunk[inChunk*rowLen:][:rowLen], &m.matrix)
	return nil
}

func (m *means) average(y int) {
	inner := cut(m.row(y), meanRadius, m.width-meanRadius)
	for c := range inner {
		var rows [5][]float32
		for i := range rows {
			rows[i] = m.relative[(y-meanRadius+i)%len(m.relative)][c]
		}
		kernel.Sum5(m.sum, &rows)
		kernel.Sum5(inner[c], &[5][]float32{m.sum, m.sum[1:], m.sum[2:], m.sum[3:], m.sum[4:]})
	}
	kernel.Lab(&inner)
}

// markFlagged sets the bits of the means of row y that take in a pixel with any of some flags.
func (m *means) markFlagged(marks bitRow, y int, flags raster.Flags) {
	for near := y - meanRadius; near <= y+meanRadius; near++ {
		for _, run := range m.mask.Runs(near) {
			if run.Flags&flags != 0 {
				m.markAround(marks, int(run.X0), int(run.X1))
			}
		}
	}
}

// markUnwanted sets the bits of the means of row y that are not of the scene: those that take in an excluded region,
// or a pixel that is flagged for anything but clipping.
func (m *means) markUnwanted(marks bitRow, y int) {
	m.markFlagged(marks, y, ^raster.Clipped)
	for _, region := range m.exclude {
		if x0, y0, x1, y1 := region.Edges(); y >= y0-meanRadius && y < y1+meanRadius {
			m.markAround(marks, x0, x1)
		}
	}
}

func (m *means) markAround(marks bitRow, x0, x1 int) {
	marks.set(max(x0-meanRadius, 0), min(x1+meanRadius, m.width))
}
