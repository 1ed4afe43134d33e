// Package hull finds convex hulls in three dimensions, and their sections and volumes.
//
// Points are rounded to 0.0001 and compared in exact arithmetic, so sets that repeat a point, or lie on a line or in a
// plane, need no care.
package hull

import (
	"cmp"
	"math"
	"slices"
)

// Point is a place in space. Sections are taken across its first coordinate.
type Point = [3]float64

// Hull is a convex solid. One that has no volume has no faces, and its vertices run round its outline.
type Hull struct {
	Vertices []Point
	// Faces are indices of vertices, anticlockwise from outside.
	Faces [][3]int
	edges [][2]int
}

// Of returns the hull of some points.
func Of[P ~[3]float64](points []P) *Hull {
	var b Builder
	for _, p := range points {
		b.Add(p)
	}
	return b.Hull()
}

func newHull(corners []node, faces [][3]int) *Hull {
	h := &Hull{Faces: faces}
	for i, corner := range corners {
		h.Vertices = append(h.Vertices, corner.point())
		if len(faces) == 0 {
			h.edges = append(h.edges, [2]int{i, (i + 1) % len(corners)})
		}
	}
	for _, f := range faces {
		for i, from := range f {
			if to := f[(i+1)%3]; from < to {
				h.edges = append(h.edges, [2]int{from, to})
			}
		}
	}
	return h
}

// Volume returns the volume.
func (h *Hull) Volume() float64 {
	var sum float64
	for _, f := range h.Faces {
		var u [3]Point
		for i, vertex := range f {
			for axis, origin := range h.Vertices[0] {
				u[i][axis] = h.Vertices[vertex][axis] - origin
			}
		}
		sum += u[0][0]*(u[1][1]*u[2][2]-u[1][2]*u[2][1]) +
			u[0][1]*(u[1][2]*u[2][0]-u[1][0]*u[2][2]) +
			u[0][2]*(u[1][0]*u[2][1]-u[1][1]*u[2][0])
	}
	return max(sum/6, 0)
}

// Simplified returns a hull of at most so many of the corners, for drawing: the outermost in evenly spread directions.
func (h *Hull) Simplified(corners int) *Hull {
	if len(h.Vertices) <= corners {
		return h
	}
	goldenAngle := math.Pi * (3 - math.Sqrt(5))
	var b Builder
	for i := range corners {
		along := 2*(float64(i)+0.5)/float64(corners) - 1
		across := math.Sqrt(1 - along*along)
		sin, cos := math.Sincos(goldenAngle * float64(i))
		reach := func(p Point) float64 { return along*p[0] + across*(cos*p[1]+sin*p[2]) }
		b.Add(slices.MaxFunc(h.Vertices, func(p, q Point) int { return cmp.Compare(reach(p), reach(q)) }))
	}
	return b.Hull()
}

// Extent returns the lowest and highest first coordinate. For an empty hull the lowest is the higher.
func (h *Hull) Extent() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range h.Vertices {
		low, high = min(low, v[0]), max(high, v[0])
	}
	return low, high
}

// Section returns the second and third coordinates of the outline where the first has a value.
func (h *Hull) Section(at float64) Polygon {
	return h.cut(func(p Point) Point { return p }, at)
}

// Meridian returns the section by the plane through the first axis that makes an angle, in radians, with the second.
// Its coordinates are the signed distance from the axis towards that angle, and the first coordinate.
func (h *Hull) Meridian(angle float64) Polygon {
	sin, cos := math.Sincos(angle)
	return h.cut(func(p Point) Point { return Point{p[2]*cos - p[1]*sin, p[1]*cos + p[2]*sin, p[0]} }, 0)
}

func (h *Hull) cut(turn func(Point) Point, at float64) Polygon {
	turned := make([]Point, len(h.Vertices))
	for i, v := range h.Vertices {
		turned[i] = turn(v)
	}
	var crossings []Flat
	for _, edge := range h.edges {
		crossings = appendCrossing(crossings, turned[edge[0]], turned[edge[1]], at)
	}
	return outline(crossings)
}

// appendCrossing appends where an edge meets the plane in which the first coordinate is at, if it does.
func appendCrossing(crossings []Flat, from, to Point, at float64) []Flat {
	switch {
	case from[0] < at && to[0] < at, from[0] > at && to[0] > at:
		return crossings
	case from[0] == to[0]:
		return append(crossings, Flat{from[1], from[2]}, Flat{to[1], to[2]})
	}
	return append(crossings, between(Flat{from[1], from[2]}, Flat{to[1], to[2]}, (at-from[0])/(to[0]-from[0])))
}

// SharedVolume returns the volume that lies in both hulls. It sums sections, and is good to about 0.01 %.
func SharedVolume(a, b *Hull) float64 {
	const sections = 256
	lowA, highA := a.Extent()
	lowB, highB := b.Extent()
	low, high := max(lowA, lowB), min(highA, highB)
	if low >= high {
		return 0
	}
	step := (high - low) / sections
	var sum float64
	for i := range sections {
		at := low + (float64(i)+0.5)*step
		sum += a.Section(at).Within(b.Section(at)).Area()
	}
	return min(sum*step, a.Volume(), b.Volume())
}
