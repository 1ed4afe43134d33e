package hull

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Points are rounded to a grid, so that which side of a plane one lies on has an exact answer.
const (
	gridSteps = 10_000 // to a unit
	// spacing is that of the grid in a node's integers. It puts the centre of four nodes on integers too.
	spacing = 4
	// Range is the largest coordinate that a hull takes. It keeps cross products within 63 bits.
	Range = 10_000
)

// node is a point of the grid, or the difference of two.
type node [3]int64

// toGrid is not ok for a point that is out of range, or not a number.
func toGrid(p Point) (n node, ok bool) {
	round := func(v float64) int64 { return spacing * int64(math.RoundToEven(v*gridSteps)) }
	ok = math.Abs(p[0]) <= Range && math.Abs(p[1]) <= Range && math.Abs(p[2]) <= Range
	return node{round(p[0]), round(p[1]), round(p[2])}, ok
}

func (n node) point() Point {
	const unit = spacing * gridSteps
	return Point{float64(n[0]) / unit, float64(n[1]) / unit, float64(n[2]) / unit}
}

func compareNodes(a, b node) int { return slices.Compare(a[:], b[:]) }

func (n node) minus(m node) node { return node{n[0] - m[0], n[1] - m[1], n[2] - m[2]} }

// normal points to the side from which a, b and c run anticlockwise. It is zero if they lie on a line.
func normal(a, b, c node) node {
	u, v := b.minus(a), c.minus(a)
	return node{u[1]*v[2] - u[2]*v[1], u[2]*v[0] - u[0]*v[2], u[0]*v[1] - u[1]*v[0]}
}

// side is 1 if p lies where the normal of a, b and c points, -1 if it lies opposite, and 0 in their plane.
func side(a, b, c, p *node) int {
	const roundingError = 1e-15
	ux, uy, uz := b[0]-a[0], b[1]-a[1], b[2]-a[2]
	vx, vy, vz := c[0]-a[0], c[1]-a[1], c[2]-a[2]
	x := float64(uy*vz-uz*vy) * float64(p[0]-a[0])
	y := float64(uz*vx-ux*vz) * float64(p[1]-a[1])
	z := float64(ux*vy-uy*vx) * float64(p[2]-a[2])
	sum, doubt := x+y+z, roundingError*(math.Abs(x)+math.Abs(y)+math.Abs(z))
	switch {
	case sum > doubt:
		return 1
	case sum < -doubt:
		return -1
	}
	return signOfDot(normal(*a, *b, *c), p.minus(*a))
}

// signOfDot sums the products in 128 bits.
func signOfDot(u, v node) int {
	var high int64
	var low uint64
	for i := range u {
		productHigh, productLow := bits.Mul64(uint64(u[i]), uint64(v[i]))
		var carry uint64
		low, carry = bits.Add64(low, productLow, 0)
		// The last two terms make the unsigned product a signed one.
		high += int64(productHigh+carry) - (u[i]>>63)&v[i] - (v[i]>>63)&u[i]
	}
	if high == 0 && low != 0 {
		return 1
	}
	return cmp.Compare(high, 0)
}

// flatOutline returns, in order, the corners of points that lie in one plane.
func flatOutline(nodes []node) []node {
	nodes = slices.Compact(slices.SortedFunc(slices.Values(nodes), compareNodes))
	for _, n := range nodes {
		up := normal(nodes[0], nodes[len(nodes)-1], n)
		axis := slices.IndexFunc(up[:], func(v int64) bool { return v != 0 })
		if axis >= 0 {
			return monotoneChain(nodes, func(a, b, c node) bool { return normal(a, b, c)[axis] > 0 })
		}
	}
	return monotoneChain(nodes, func(_, _, _ node) bool { return false })
}

// monotoneChain is Andrew's algorithm for the hull of sorted, distinct points in a plane.
func monotoneChain[T any](sorted []T, turnsLeft func(a, b, c T) bool) []T {
	if len(sorted) < 3 {
		return sorted
	}
	var outline []T
	reversed := slices.Clone(sorted)
	slices.Reverse(reversed)
	for _, half := range [][]T{sorted, reversed} {
		start := len(outline)
		for _, p := range half {
			for len(outline) >= start+2 && !turnsLeft(outline[len(outline)-2], outline[len(outline)-1], p) {
				outline = outline[:len(outline)-1]
			}
			outline = append(outline, p)
		}
		outline = outline[:len(outline)-1]
	}
	return outline
}
