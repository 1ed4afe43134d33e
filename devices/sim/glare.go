package sim

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/tristim/tristim/raster"
)

// halo is how a lens scatters light: the share that it takes from each point is spread as (1 + r²/core²)^-power.
type halo struct {
	share float64
	// core is a share of the image's diagonal. The power is above 1, so that the halo's total is finite.
	core, power float64
}

// density returns the share of a point's light that lands on a unit of area at a distance, both in diagonals.
func (h halo) density(distance float64) float64 {
	r := distance / h.core
	return h.share * (h.power - 1) / (math.Pi * h.core * h.core) * math.Pow(1+r*r, -h.power)
}

// veil is the scattered light over an image. It is smooth, so it is held for square cells of many pixels.
type veil struct {
	cell, columns, rows int
	// values has a border of one cell outside the image, so that every pixel lies between four centres.
	values []float32
}

// newVeil scatters an image's light, as the lens's vignetting leaves it.
func newVeil(image *raster.Image, h halo, o Options) *veil {
	const cellsInDiagonal = 200
	diagonal := math.Hypot(float64(image.Width), float64(image.Height))
	cell := int(math.Ceil(diagonal / cellsInDiagonal))
	v := &veil{cell: cell, columns: (image.Width+cell-1)/cell + 2, rows: (image.Height+cell-1)/cell + 2}

	// The planes are twice the size, so that no light wraps round in the circular convolution.
	light, spread := newPlane(2*v.columns, 2*v.rows), newPlane(2*v.columns, 2*v.rows)
	for y := range image.Height {
		cells, row := light.row(y/cell + 1)[1:], image.Row(y)
		for x0 := 0; x0 < len(row); x0 += cell {
			run := row[x0:min(x0+cell, len(row))]
			var sum float32
			for _, value := range run {
				sum += value
			}
			middle := vec{float64(x0) + float64(len(run)-1)/2, float64(y)}
			cells[x0/cell] += complex(float64(sum/falloff(middle, o)), 0)
		}
	}
	for dy := range v.rows {
		above, below := spread.row((spread.height-dy)%spread.height), spread.row(dy)
		for dx := range v.columns {
			distance := math.Hypot(float64(dx), float64(dy)) * float64(cell) / diagonal
			onPixel := complex(h.density(distance)/(diagonal*diagonal), 0)
			left := (spread.width - dx) % spread.width
			above[left], above[dx], below[left], below[dx] = onPixel, onPixel, onPixel, onPixel
		}
	}
	light.convolve(spread)
	for y := range v.rows {
		for _, value := range light.row(y)[:v.columns] {
			v.values = append(v.values, float32(max(real(value), 0)))
		}
	}
	return v
}

// at interpolates the veil at a pixel.
func (v *veil) at(x, y int) float32 {
	across, down := (float32(x)+0.5)/float32(v.cell)+0.5, (float32(y)+0.5)/float32(v.cell)+0.5
	column, row := int(across), int(down)
	across -= float32(column)
	down -= float32(row)
	upper, lower := v.values[row*v.columns+column:], v.values[(row+1)*v.columns+column:]
	return (1-down)*((1-across)*upper[0]+across*upper[1]) + down*((1-across)*lower[0]+across*lower[1])
}

// plane is a grid whose sides are powers of two.
type plane struct {
	width, height int
	values        []complex128
}

// newPlane returns a plane of at least the given size.
func newPlane(width, height int) plane {
	p := plane{width: 1 << bits.Len(uint(width-1)), height: 1 << bits.Len(uint(height-1))}
	p.values = make([]complex128, p.width*p.height)
	return p
}

func (p plane) row(y int) []complex128 { return p.values[y*p.width : (y+1)*p.width] }

// convolve replaces p by its circular convolution with other, which it overwrites.
func (p plane) convolve(other plane) {
	p.transform(fourier.CoefficientsRadix2)
	other.transform(fourier.CoefficientsRadix2)
	scale := complex(1/float64(len(p.values)), 0)
	for i, value := range other.values {
		p.values[i] *= value * scale
	}
	p.transform(fourier.SequenceRadix2)
}

// transform applies a transform that works in place to every row and then to every column.
func (p plane) transform(apply func([]complex128) []complex128) {
	for y := range p.height {
		apply(p.row(y))
	}
	column := make([]complex128, p.height)
	for x := range p.width {
		for y := range column {
			column[y] = p.values[y*p.width+x]
		}
		for y, value := range apply(column) {
			p.values[y*p.width+x] = value
		}
	}
}
