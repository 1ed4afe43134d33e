package veil

import "github.com/tristim/tristim/internal/kernel"

// Plane is an image of one sample a cell.
type Plane struct {
	Width, Height int
	Cells         []float32
}

// NewPlane returns a plane of zeros.
func NewPlane(width, height int) *Plane {
	return &Plane{Width: width, Height: height, Cells: make([]float32, width*height)}
}

// Row returns row y, sharing the plane's memory.
func (p *Plane) Row(y int) []float32 { return p.Cells[y*p.Width:][:p.Width] }

// Scale multiplies every cell by k.
func (p *Plane) Scale(k float32) { kernel.Mix(p.Cells, [][]float32{p.Cells}, []float32{k}, 0) }

// halved returns the number of cells of twice the size that cover n, with one more at either end.
func halved(n int) int { return (n+1)/2 + 2 }

// parents returns the two cells of twice the size that lie nearest to cell i. Their weights are 3/4 and 1/4.
func parents(i int) (near, far int) { return i/2 + 1, i/2 + 2*(i%2) }

// reduce sets dst, of halved size, to the plane's means. Each cell is shared among its parents, so no light moves or is lost.
func (p *Plane) reduce(dst *Plane) {
	const border = 3
	weights := [4]float32{1.0 / 8, 3.0 / 8, 3.0 / 8, 1.0 / 8}
	padded, zeros := make([]float32, 2*dst.Width+2), make([]float32, p.Width)
	var rows [4][]float32
	for y := range dst.Height {
		for i := range rows {
			rows[i] = zeros
			child := 2*y - border + i
			if child >= 0 && child < p.Height {
				rows[i] = p.Row(child)
			}
		}
		kernel.Mix(padded[border:][:p.Width], rows[:], weights[:], 0)
		row := dst.Row(y)
		for x := range row {
			children := padded[2*x:][:4]
			row[x] = weights[0]*(children[0]+children[3]) + weights[1]*(children[1]+children[2])
		}
	}
}

// addEnlarged adds k times a plane of halved size, interpolated linearly.
func (p *Plane) addEnlarged(small *Plane, k float32) {
	mixed := make([]float32, small.Width)
	for y := range p.Height {
		near, far := parents(y)
		kernel.Mix(mixed, [][]float32{small.Row(near), small.Row(far)}, []float32{0.75 * k, 0.25 * k}, 0)
		row := p.Row(y)
		for x := range row {
			near, far := parents(x)
			row[x] += 0.75*mixed[near] + 0.25*mixed[far]
		}
	}
}

// Reader interpolates a plane's cells linearly to the pixels of a frame, for one goroutine.
type Reader struct {
	plane *Plane
	// cell is a cell's side in pixels.
	cell int
	// wide are two rows of cells, interpolated along their length. A row has the slot of its parity.
	wide [2]span
	out  span
}

// span is a row of which the pixels from left to right-1 have been computed.
type span struct {
	y, left, right int
	pixels         []float32
}

// take reports whether the span holds the pixels. If it does not, it is marked as holding them, for the caller to fill.
func (s *span) take(y, left, right int) (held bool) {
	if s.y == y && s.left <= left && right <= s.right {
		return true
	}
	s.y, s.left, s.right = y, left, right
	return false
}

// NewReader returns a reader of a plane whose cells have the given side in pixels.
func NewReader(plane *Plane, cell int) *Reader {
	r := &Reader{plane: plane, cell: cell}
	for _, s := range []*span{&r.wide[0], &r.wide[1], &r.out} {
		s.pixels = make([]float32, plane.Width*cell)
	}
	return r
}

// Row returns a part of row y of the frame. It is valid until the next call.
func (r *Reader) Row(y, left, width int) []float32 {
	right := left + width
	dst := r.out.pixels[left:right]
	if r.out.take(y, left, right) {
		return dst
	}
	position := max((float32(y)+0.5)/float32(r.cell)-0.5, 0)
	above := int(position)
	below := min(above+1, r.plane.Height-1)
	t := position - float32(above)
	kernel.Mix(dst, [][]float32{r.widened(above, left, right), r.widened(below, left, right)}, []float32{1 - t, t}, 0)
	return dst
}

func (r *Reader) widened(y, left, right int) []float32 {
	s := &r.wide[y%2]
	if s.take(y, left, right) {
		return s.pixels[left:right]
	}
	cells := r.plane.Row(y)
	for phase := range r.cell {
		// This pixel of every cell lies the same share of the way to the same neighbour.
		share := (float32(phase)+0.5)/float32(r.cell) - 0.5
		side := 1
		if share < 0 {
			side, share = -1, -share
		}
		for i := left / r.cell; i <= (right-1)/r.cell; i++ {
			neighbour := cells[min(max(i+side, 0), len(cells)-1)]
			s.pixels[i*r.cell+phase] = cells[i] + share*(neighbour-cells[i])
		}
	}
	return s.pixels[left:right]
}
