package regionop

import (
	"image"
	"math"

	"github.com/tristim/tristim/raster"
)

// pixels returns a box around the region, and the test of whether a pixel's centre lies in it, which is nil if all do.
func (r Region) pixels() (box raster.Region, inside func(x, y int) bool) {
	switch r.Shape {
	case Ellipse:
		return *r.Box, insideEllipse(*r.Box)
	case Polygon:
		return centresWithin(r.Points), insidePolygon(r.Points)
	case Line:
		var bounds image.Rectangle
		onLine := map[image.Point]bool{}
		for _, p := range linePixels(r.Points[0], r.Points[1]) {
			onLine[p] = true
			bounds = bounds.Union(image.Rect(p.X, p.Y, p.X+1, p.Y+1))
		}
		box = raster.Region{bounds.Min.X, bounds.Min.Y, bounds.Dx(), bounds.Dy()}
		return box, func(x, y int) bool { return onLine[image.Pt(x, y)] }
	}
	return *r.Box, nil
}

func nearestPixel(p raster.Point) image.Point {
	return image.Pt(int(math.Floor(p[0]+0.5)), int(math.Floor(p[1]+0.5)))
}

// centresWithin returns the box of the pixels whose centres can lie in a polygon. It is empty if there are none.
func centresWithin(corners []raster.Point) (box raster.Region) {
	for axis := range 2 {
		low, high := math.Inf(1), math.Inf(-1)
		for _, corner := range corners {
			low, high = min(low, corner[axis]), max(high, corner[axis])
		}
		// A centre on a right or bottom edge is outside.
		box[axis] = int(math.Ceil(low))
		box[axis+2] = int(math.Ceil(high)) - box[axis]
	}
	return box
}

// insideEllipse is for the ellipse that touches the outer edges of a box.
func insideEllipse(box raster.Region) func(x, y int) bool {
	return func(x, y int) bool {
		u := float64(2*(x-box[0])+1)/float64(box[2]) - 1
		v := float64(2*(y-box[1])+1)/float64(box[3]) - 1
		return u*u+v*v <= 1
	}
}

// insidePolygon follows the even-odd rule. A centre on a left or top edge is inside, so that neighbours share no pixel.
func insidePolygon(corners []raster.Point) func(x, y int) bool {
	return func(column, row int) bool {
		x, y := float64(column), float64(row)
		inside := false
		from := corners[len(corners)-1]
		for _, to := range corners {
			if (from[1] > y) != (to[1] > y) && x < from[0]+(y-from[1])*(to[0]-from[0])/(to[1]-from[1]) {
				inside = !inside
			}
			from = to
		}
		return inside
	}
}

// linePixels returns one pixel for each step along the line's longer axis.
func linePixels(from, to raster.Point) []image.Point {
	first, last := nearestPixel(from), nearestPixel(to)
	dx, dy := float64(last.X-first.X), float64(last.Y-first.Y)
	steps := max(math.Abs(dx), math.Abs(dy))
	pixels := []image.Point{first}
	for i := 1.0; i <= steps; i++ {
		pixels = append(pixels, first.Add(nearestPixel(raster.Point{dx * i / steps, dy * i / steps})))
	}
	return pixels
}

// cell returns a cell of a grid, counted from 0.
func (r Region) cell(row, column int) raster.Region {
	width, height := r.Box[2], r.Box[3]
	left, right := column*width/r.Columns, (column+1)*width/r.Columns
	top, bottom := row*height/r.Rows, (row+1)*height/r.Rows
	return raster.Region{r.Box[0] + left, r.Box[1] + top, right - left, bottom - top}
}
