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
		return boxAround(r.Points), insidePolygon(r.Points)
	case Line:
		onLine := map[image.Point]bool{}
		for _, p := range linePixels(r.Points[0], r.Points[1]) {
			onLine[p] = true
		}
		return boxAround(r.Points), func(x, y int) bool { return onLine[image.Pt(x, y)] }
	}
	return *r.Box, nil
}

func nearestPixel(p raster.Point) image.Point {
	return image.Pt(int(math.Floor(p[0]+0.5)), int(math.Floor(p[1]+0.5)))
}

func boxAround(points []raster.Point) raster.Region {
	var box image.Rectangle
	for _, p := range points {
		pixel := nearestPixel(p)
		box = box.Union(image.Rect(pixel.X, pixel.Y, pixel.X+1, pixel.Y+1))
	}
	return raster.Region{box.Min.X, box.Min.Y, box.Dx(), box.Dy()}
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
	x, y := column*r.Box[2]/r.Columns, row*r.Box[3]/r.Rows
	return raster.Region{r.Box[0] + x, r.Box[1] + y, (column+1)*r.Box[2]/r.Columns - x, (row+1)*r.Box[3]/r.Rows - y}
}
