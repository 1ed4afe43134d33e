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
