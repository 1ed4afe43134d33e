package gamut

import (
	"math"

	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
)

const (
	// meanRadius is that of the 5x5 mean.
	meanRadius = 2
	// border is the width of the frame of pixels that have no mean, or no gradient of it.
	border = meanRadius + 1
	// chunkRows are read from the source at once.
	chunkRows = 8
)

// planes are one row of each of three quantities.
type planes = [3][]float32

// means streams the CIELAB of an image's 5x5 means, less its edges, for one goroutine.
// Each stage keeps, in a ring, only the rows that the next one needs. All rows are indexed by the image's x.
type means struct {
	src           raster.Source
	mask          *raster.Mask
	exclude       []raster.Region
	width, height int
	dilation      int
	matrix        [9]float32
	squaredSlope  float32

	chunk    []float32
	relative [2*meanRadius + 1]*planes
	lab      []*planes
	edges    []bitRow
	sum      []float32
	excluded bitRow
}

func newMeans(src raster.Source, mask *raster.Mask, options ImageOptions) *means {
	const pixelsInMean, sobelGain = 25, 8
	shape := src.Shape()
	m := &means{
		src: src, mask: mask, exclude: options.Exclude, width: shape.Width, height: shape.Height, dilation: options.Dilation,
		squaredSlope: float32(min(sobelGain*sobelGain*options.EdgeSlope*options.EdgeSlope, math.MaxFloat32)),
		chunk:        make([]float32, chunkRows*shape.RowLen()), sum: make([]float32, shape.Width), excluded: newBitRow(shape.Width),
	}
	m.matrix = toRelative(options.White.Scale(pixelsInMean), options.Solid.white, options.Adaptation).Float32()
	for i := range m.relative {
		m.relative[i] = kernel.NewRows3(m.width)
	}
	for range max(3, m.dilation+2) {
		m.lab = append(m.lab, kernel.NewRows3(m.width))
	}
	for range 2*m.dilation + 1 {
		m.edges = append(m.edges, newBitRow(m.width))
	}
	return m
}

// eachRun calls use for each run of pixels to be used in rows y0 to y1-1, which must lie inside the border.
func (m *means) eachRun(y0, y1 int, use func(x, y int, lab *planes)) error {
	lag := border + m.dilation
	first, end := max(y0-lag, 0), min(y1+lag, m.height)
	for _, row := range m.edges {
		clear(row)
	}
	for y := first; y < y1+lag; y++ {
		if y < end {
			if err := m.readRow(y, first, end); err != nil {
				return err
			}
			if y >= first+2*meanRadius {
				m.average(y - meanRadius)
			}
		}
		if y >= first+2*border {
			m.findEdges(y-border, y < end)
		}
		if y-lag >= y0 {
			m.emit(y-lag, use)
		}
	}
	return nil
}

func (m *means) readRow(y, first, end int) error {
	rowLen, inChunk := 3*m.width, (y-first)%chunkRows
	if inChunk == 0 {
		rows := min(chunkRows, end-y)
		if err := m.src.ReadRows(y, y+rows, m.chunk[:rows*rowLen]); err != nil {
			return err
		}
	}
	kernel.Transform3(m.relative[y%len(m.relative)], m.chunk[inChunk*rowLen:][:rowLen], &m.matrix)
	return nil
}

func (m *means) average(y int) {
	var inner planes
	for c, out := range m.lab[y%len(m.lab)] {
		var rows [5][]float32
		for i := range rows {
			rows[i] = m.relative[(y-meanRadius+i)%len(m.relative)][c]
		}
		kernel.Sum5(m.sum, &rows)
		inner[c] = out[meanRadius : m.width-meanRadius]
		kernel.Sum5(inner[c], &[5][]float32{m.sum, m.sum[1:], m.sum[2:], m.sum[3:], m.sum[4:]})
	}
	kernel.Lab(&inner)
}

// findEdges marks the edges of row y, which has none if it lies past the image's last gradient.
func (m *means) findEdges(y int, inside bool) {
	edges := m.edges[y%len(m.edges)]
	if !inside {
		clear(edges)
		return
	}
	gradient := m.sum
	clear(gradient)
	for c := range 3 {
		var rows planes
		for i := range rows {
			rows[i] = m.lab[(y-1+i)%len(m.lab)][c][meanRadius:]
		}
		kernel.AddSobel(gradient[border:m.width-border], &rows)
	}
	kernel.MarkNotBelow(edges, gradient, m.squaredSlope)
}

func (m *means) emit(y int, use func(x, y int, lab *planes)) {
	clear(m.excluded)
	for _, row := range m.edges {
		m.excluded.add(row)
	}
	m.excluded.dilate(m.dilation)
	avoid := func(x0, x1 int) { m.excluded.set(max(x0-meanRadius, 0), min(x1+meanRadius, m.width)) }
	for near := y - meanRadius; near <= y+meanRadius; near++ {
		for _, run := range m.mask.Runs(near) {
			avoid(int(run.X0), int(run.X1))
		}
	}
	for _, region := range m.exclude {
		if x0, y0, x1, y1 := region.Edges(); y >= y0-meanRadius && y < y1+meanRadius {
			avoid(x0, x1)
		}
	}
	lab := m.lab[y%len(m.lab)]
	var run planes
	m.excluded.eachGap(border, m.width-border, func(x0, x1 int) {
		run = planes{lab[0][x0:x1], lab[1][x0:x1], lab[2][x0:x1]}
		use(x0, y, &run)
	})
}
