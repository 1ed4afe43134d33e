package align

// A tile is cut into cells, and every 2 x 2 cells form a window.
const (
	tileSide    = 32
	cellSide    = 4
	tileCells   = tileSide / cellSide
	tileWindows = tileCells - 1
	windowArea  = 4 * cellSide * cellSide
	tileMargin  = kernelTaps/2 + 1 // read around a tile, for smoothing and gradients
)

// sample is a smoothed value of the first frame and its gradient.
type sample struct{ v, gx, gy float32 }

// window holds what depends on the first frame alone, with A its values and g
// its gradient, both less their means.
type window struct {
	v, gx, gy      float64   // the means
	energy         float64   // A·A
	slopeX, slopeY float64   // g·A / A·A
	curvature      symmetric // h·h / A·A, where h = g - slope*A
}

// tile is a square of the first frame, prepared for matching.
type tile struct {
	x0, y0  int
	samples [tileSide][tileSide]sample
	windows [tileWindows][tileWindows]window
	marks   []landmark
}

func (t *tile) centre() complex128 {
	return point(t.x0, t.y0) + complex((tileSide-1)/2., (tileSide-1)/2.)
}

// matcher holds the buffers with which one goroutine prepares and matches tiles.
type matcher struct {
	smooth, scratch plane
	edges           edgeMap
	responses       []float32
}

// newTile prepares the tile that raw holds with tileMargin around it.
func (m *matcher) newTile(raw *plane) *tile {
	t := &tile{x0: raw.x0 + tileMargin, y0: raw.y0 + tileMargin}
	m.edges.set(raw)
	t.marks = m.edges.landmarks(3, tileMargin, tileMargin)
	m.smooth.reset(t.x0-1, t.y0-1, tileSide+2, tileSide+2)
	warp(&m.smooth, raw, &m.scratch, unmoved)
	var cells [tileCells][tileCells]moments
	for y := range tileSide {
		above, row, below := m.smooth.row(y), m.smooth.row(y+1), m.smooth.row(y+2)
		for x := range tileSide {
			s := sample{v: row[x+1], gx: (row[x+2] - row[x]) / 2, gy: (below[x+1] - above[x+1]) / 2}
			t.samples[y][x] = s
			cells[y/cellSide][x/cellSide].add(s)
		}
	}
	for y := range tileWindows {
		for x := range tileWindows {
			t.windows[y][x] = newWindow(&cells[y][x], &cells[y][x+1], &cells[y+1][x], &cells[y+1][x+1])
		}
	}
	return t
}

// moments are the sums of samples' components and of their products.
type moments struct{ v, x, y, vv, vx, vy, xx, xy, yy float64 }

func (m *moments) add(s sample) {
	v, x, y := float64(s.v), float64(s.gx), float64(s.gy)
	m.merge(&moments{v: v, x: x, y: y, vv: v * v, vx: v * x, vy: v * y, xx: x * x, xy: x * y, yy: y * y})
}

func (m *moments) merge(o *moments) {
	m.v, m.x, m.y = m.v+o.v, m.x+o.x, m.y+o.y
	m.vv, m.vx, m.vy = m.vv+o.vv, m.vx+o.vx, m.vy+o.vy
	m.xx, m.xy, m.yy = m.xx+o.xx, m.xy+o.xy, m.yy+o.yy
}

// flat is the variance, relative to the mean square, that is mere rounding.
const flat = 1e-10

// newWindow joins cells. A flat window, or one with unknown samples, has no energy.
func newWindow(cells ...*moments) window {
	var m moments
	for _, cell := range cells {
		m.merge(cell)
	}
	w := window{v: m.v / windowArea, gx: m.x / windowArea, gy: m.y / windowArea}
	w.energy = m.vv - m.v*w.v
	if !(w.energy > flat*m.vv) || !finite(float32(m.x+m.y)) {
		return window{}
	}
	w.slopeX, w.slopeY = (m.vx-m.v*w.gx)/w.energy, (m.vy-m.v*w.gy)/w.energy
	w.curvature = symmetric{
		xx: (m.xx-m.x*w.gx)/w.energy - w.slopeX*w.slopeX,
		xy: (m.xy-m.x*w.gy)/w.energy - w.slopeX*w.slopeY,
		yy: (m.yy-m.y*w.gy)/w.energy - w.slopeY*w.slopeY,
	}
	return w
}
