package align

import (
	"context"
	"math"
	"slices"

	"github.com/tristim/tristim/raster"
)

// plane is a rectangle of a frame, possibly binned. NaN marks what is unknown.
type plane struct {
	x0, y0, width, height int
	pix                   []float32
}

var unknown = float32(math.NaN())

// reset moves the plane, reusing its memory, and leaves its samples undefined.
func (p *plane) reset(x0, y0, width, height int) {
	*p = plane{x0: x0, y0: y0, width: width, height: height, pix: resize(p.pix, width*height)}
}

func (p *plane) row(y int) []float32 { return p.pix[y*p.width : (y+1)*p.width] }

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func finite(v float32) bool { return v-v == 0 }

// binning says how a frame is reduced: to the means of blocks of factor x factor
// pixels or, if sparse, of only the middle row of each block.
type binning struct {
	factor int
	sparse bool
}

// position converts a position in the bins to the pixel that it was read from.
func (b binning) position(p complex128) complex128 {
	p = toPixels(p, b.factor)
	if b.sparse && b.factor%2 == 0 {
		p += 0.5i
	}
	return p
}

// reader reads planes from one source, for one goroutine.
type reader struct {
	src raster.Source
	raw []float32
}

// read fills p, whose rectangle is in bins and may reach outside the frame.
func (r *reader) read(ctx context.Context, p *plane, b binning) error {
	for i := range p.pix {
		p.pix[i] = unknown
	}
	shape, f := r.src.Shape(), b.factor
	x0, x1 := max(p.x0, 0), min(p.x0+p.width, shape.Width/f)
	y0, y1 := max(p.y0, 0), min(p.y0+p.height, shape.Height/f)
	if x0 >= x1 || y0 >= y1 {
		return nil
	}
	if f == 1 {
		if err := r.readRegion(raster.Region{x0, y0, x1 - x0, y1 - y0}); err != nil {
			return err
		}
		for y := y0; y < y1; y++ {
			copy(p.row(y - p.y0)[x0-p.x0:x1-p.x0], r.raw[(y-y0)*(x1-x0):])
		}
		removeSpikes(p)
		return ctx.Err()
	}
	skip, rows := 0, f
	if b.sparse {
		skip, rows = f/2, 1
	}
	for y := y0; y < y1 && ctx.Err() == nil; y++ {
		if err := r.readRegion(raster.Region{x0 * f, y*f + skip, (x1 - x0) * f, rows}); err != nil {
			return err
		}
		binRows(p.row(y - p.y0)[x0-p.x0:x1-p.x0], r.raw, f)
	}
	return ctx.Err()
}

// readRegion reads a region of the frame into r.raw.
func (r *reader) readRegion(region raster.Region) error {
	r.raw = resize(r.raw, region[2]*region[3])
	return raster.ReadRegion(r.src, region, r.raw)
}

// binRows averages rows of len(dst)*factor samples into dst.
func binRows(dst, rows []float32, factor int) {
	clear(dst)
	weight := float32(len(dst)) / float32(len(rows))
	for len(rows) > 0 {
		for x := range dst {
			var sum float32
			for _, v := range rows[:factor] {
				sum += v
			}
			dst[x] += sum * weight
			rows = rows[factor:]
		}
	}
}

// removeSpikes flattens hot pixels, which stay put when the scene moves: those
// that stand above their four neighbours by several times the neighbours' range.
func removeSpikes(p *plane) {
	const ranges = 4
	for y := 1; y < p.height-1; y++ {
		above, row, below := p.row(y-1), p.row(y), p.row(y+1)
		for x := 1; x < len(row)-1; x++ {
			v, left, right := row[x], row[x-1], row[x+1]
			if v-left <= ranges*(left-right) || v-right <= ranges*(right-left) {
				continue
			}
			low, high := min(left, right, above[x], below[x]), max(left, right, above[x], below[x])
			if v-high > ranges*(high-low) {
				row[x] = (left + right + above[x] + below[x]) / 4
			}
		}
	}
}

// halved returns a plane at the origin binned 2 x 2.
func (p *plane) halved() *plane {
	half := new(plane)
	half.reset(0, 0, p.width/2, p.height/2)
	for y := range half.height {
		upper, lower, row := p.row(2*y), p.row(2*y+1), half.row(y)
		for x := range row {
			row[x] = (upper[2*x] + upper[2*x+1] + lower[2*x] + lower[2*x+1]) / 4
		}
	}
	return half
}

// crop fills dst from the part of p that its rectangle covers.
func (p *plane) crop(dst *plane) {
	for i := range dst.pix {
		dst.pix[i] = unknown
	}
	x0, x1 := max(dst.x0, p.x0), min(dst.x0+dst.width, p.x0+p.width)
	for y := max(dst.y0, p.y0); y < min(dst.y0+dst.height, p.y0+p.height) && x0 < x1; y++ {
		copy(dst.row(y - dst.y0)[x0-dst.x0:], p.row(y - p.y0)[x0-p.x0:x1-p.x0])
	}
}
