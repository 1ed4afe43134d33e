package veil

import "github.com/tristim/tristim/internal/kernel"

// Reader interpolates a plane's cells linearly to the pixels of a frame, for one goroutine.
type Reader struct {
	plane *Plane
	// cell is a cell's side in pixels.
	cell int
	// wide are two rows of cells, interpolated along their length. A row has the slot of its parity.
	wide [2]span
	out  span
	// padded and mixed are working rows of cells.
	padded, mixed []float32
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
	r := &Reader{plane: plane, cell: cell, padded: make([]float32, plane.Width+2), mixed: make([]float32, plane.Width)}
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

// widened returns a part of row y of the cells, interpolated to pixels.
func (r *Reader) widened(y, left, right int) []float32 {
	s := &r.wide[y%2]
	if s.take(y, left, right) {
		return s.pixels[left:right]
	}
	// The row's ends are repeated, so that every cell has two neighbours.
	cells := r.plane.Row(y)
	first, last := left/r.cell, (right-1)/r.cell
	n := last - first + 1
	r.padded[0], r.padded[n+1] = cells[max(first-1, 0)], cells[min(last+1, len(cells)-1)]
	copy(r.padded[1:], cells[first:last+1])
	mixed, step := r.mixed[:n], r.cell
	for phase := range step {
		// This pixel of every cell lies the same share of the way to the same neighbour.
		share, neighbours := (float32(phase)+0.5)/float32(step)-0.5, r.padded[2:]
		if share < 0 {
			share, neighbours = -share, r.padded
		}
		kernel.Mix(mixed, [][]float32{r.padded[1:], neighbours}, []float32{1 - share, share}, 0)
		pixels := s.pixels[first*step+phase:]
		for i, v := range mixed {
			pixels[i*step] = v
		}
	}
	return s.pixels[left:right]
}
