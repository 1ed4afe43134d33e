package hull

import (
	"math"
	"slices"
)

// Flat is a place in a plane.
type Flat = [2]float64

// Polygon is corners, anticlockwise. A hull's sections are convex, and may be empty, a point or a line.
type Polygon []Flat

func between(p, q Flat, t float64) Flat { return Flat{(1-t)*p[0] + t*q[0], (1-t)*p[1] + t*q[1]} }

// turn is twice the area of a triangle, and negative if it runs clockwise.
func turn(a, b, c Flat) float64 { return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0]) }

// outline returns the convex hull of points, which it reorders.
func outline(points []Flat) Polygon {
	// Corners closer than rounding would give an edge in any direction.
	const negligible = 1e-9
	slices.SortFunc(points, func(p, q Flat) int { return slices.Compare(p[:], q[:]) })
	return monotoneChain(slices.Compact(points), func(a, b, c Flat) bool { return turn(a, b, c) > negligible })
}

// Area returns the area.
func (p Polygon) Area() float64 {
	var sum float64
	for i := 2; i < len(p); i++ {
		sum += turn(p[0], p[i-1], p[i])
	}
	return max(sum/2, 0)
}

// Within returns the part of a polygon, which need not be convex, that lies in a convex one (Sutherland and Hodgman).
func (p Polygon) Within(convex Polygon) Polygon {
	if len(convex) < 3 {
		return nil
	}
	part := slices.Clone(p)
	var spare Polygon
	for i, corner := range convex {
		part, spare = part.appendLeftOf(spare[:0], corner, convex[(i+1)%len(convex)]), part
	}
	return part
}

// LeftOf returns the part that lies to the left of the line from a to b.
func (p Polygon) LeftOf(a, b Flat) Polygon { return p.appendLeftOf(nil, a, b) }

func (p Polygon) appendLeftOf(part Polygon, a, b Flat) Polygon {
	if len(p) == 0 {
		return part
	}
	dx, dy := b[0]-a[0], b[1]-a[1]
	depth := func(corner *Flat) float64 { return dx*(corner[1]-a[1]) - dy*(corner[0]-a[0]) }
	from := &p[len(p)-1]
	depthFrom := depth(from)
	for i := range p {
		to := &p[i]
		depthTo := depth(to)
		if depthFrom*depthTo < 0 {
			part = append(part, between(*from, *to, depthFrom/(depthFrom-depthTo)))
		}
		if depthTo >= 0 {
			part = append(part, *to)
		}
		from, depthFrom = to, depthTo
	}
	return part
}

// Reach returns the multiple of a direction at which a ray from the origin leaves a convex polygon.
// It is 0 unless the origin is strictly inside.
func (p Polygon) Reach(direction Flat) float64 {
	if len(p) < 3 {
		return 0
	}
	reach := math.Inf(1)
	for i, from := range p {
		to := p[(i+1)%len(p)]
		depth := turn(from, to, Flat{})
		if depth <= 0 {
			return 0
		}
		if approach := depth - turn(from, to, direction); approach > 0 && depth < reach*approach {
			reach = depth / approach
		}
	}
	return reach
}
