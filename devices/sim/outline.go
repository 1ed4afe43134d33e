package sim

import "math"

// box is an upright rectangle on the stage.
type box struct{ min, max vec }

// outline is a shape on the stage.
type outline struct {
	bounds box
	// depth is how far a point lies inside the edge; it is negative outside.
	depth func(p vec) float64
}

// far is beyond what a sensor of any shape sees.
const far = 1e6

func everywhere() outline {
	return outline{box{vec{-far, -far}, vec{far, far}}, func(vec) float64 { return far }}
}

// below is everything under a level line.
func below(y float64) outline {
	return outline{box{vec{-far, y}, vec{far, far}}, func(p vec) float64 { return p.y - y }}
}

func disc(centre vec, radius float64) outline {
	return oval(centre, radius, radius)
}

// oval is an upright ellipse. Its depth is exact for a circle, and right to first order at the edge of any other.
func oval(centre vec, rx, ry float64) outline {
	reach, kx, ky := vec{rx, ry}, 1/rx, 1/ry
	return outline{box{centre.minus(reach), centre.plus(reach)}, func(p vec) float64 {
		q := vec{(p.x - centre.x) * kx, (p.y - centre.y) * ky}
		radius, slope := q.length(), vec{q.x * kx, q.y * ky}.length()
		if slope == 0 {
			return min(rx, ry)
		}
		return (1 - radius) * radius / slope
	}}
}

// polygon is a convex polygon with its corners in clockwise order.
func polygon(corners ...vec) outline {
	bounds := box{corners[0], corners[0]}
	inward := make([]vec, len(corners))
	for i, c := range corners {
		bounds = box{vec{min(bounds.min.x, c.x), min(bounds.min.y, c.y)}, vec{max(bounds.max.x, c.x), max(bounds.max.y, c.y)}}
		side := corners[(i+1)%len(corners)].minus(c)
		inward[i] = side.across().times(1 / side.length())
	}
	return outline{bounds, func(p vec) float64 {
		depth := math.Inf(1)
		for i, c := range corners {
			if d := p.minus(c).dot(inward[i]); d < depth {
				depth = d
			}
		}
		return depth
	}}
}

// rectangle is turned clockwise about its centre.
func rectangle(centre vec, width, height, degrees float64) outline {
	along := heading(degrees)
	u, v := along.times(width/2), along.across().times(height/2)
	return polygon(centre.minus(u).minus(v), centre.plus(u).minus(v), centre.plus(u).plus(v), centre.minus(u).plus(v))
}

// inset moves the edge inwards by a distance.
func (o outline) inset(distance float64) outline {
	return outline{o.bounds, func(p vec) float64 { return o.depth(p) - distance }}
}

// within keeps the part that lies inside another outline.
func (o outline) within(other outline) outline {
	return outline{o.bounds, func(p vec) float64 { return min(o.depth(p), other.depth(p)) }}
}
