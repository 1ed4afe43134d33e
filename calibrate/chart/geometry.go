package chart

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/raster"
)

// vec is a point or a step, in an image (x, y) or on a chart (column, row).
type vec raster.Point

func (a vec) add(b vec) vec       { return vec{a[0] + b[0], a[1] + b[1]} }
func (a vec) sub(b vec) vec       { return vec{a[0] - b[0], a[1] - b[1]} }
func (a vec) scale(k float64) vec { return vec{a[0] * k, a[1] * k} }
func (a vec) length() float64     { return math.Sqrt(a[0]*a[0] + a[1]*a[1]) }

// cross is positive when b is a clockwise turn from a, as seen with y down.
func (a vec) cross(b vec) float64 { return a[0]*b[1] - a[1]*b[0] }

// inBasis returns s, t such that a = s u + t v.
func (a vec) inBasis(u, v vec) vec {
	return vec{a.cross(v), u.cross(a)}.scale(1 / u.cross(v))
}

// homography maps a chart's plane to an image. It is a 3x3 matrix, row by row.
type homography [9]float64

// affine returns the map of (s, t) to origin + s u + t v.
func affine(origin, u, v vec) homography {
	return homography{u[0], v[0], origin[0], u[1], v[1], origin[1], 0, 0, 1}
}

// depth is the projective divisor at p. It changes sign at the plane's horizon.
func (h homography) depth(p vec) float64 { return h[6]*p[0] + h[7]*p[1] + h[8] }

func (h homography) apply(p vec) vec {
	return vec{h[0]*p[0] + h[1]*p[1] + h[2], h[3]*p[0] + h[4]*p[1] + h[5]}.scale(1 / h.depth(p))
}

// after returns the map that applies first and then h.
func (h homography) after(first homography) homography {
	var product homography
	for i := range product {
		for k := range 3 {
			product[i] += h[i/3*3+k] * first[k*3+i%3]
		}
	}
	return product
}

// steps returns the image of a step of one column and of one row at p.
func (h homography) steps(p vec) (u, v vec) {
	return h.apply(p.add(vec{0.5, 0})).sub(h.apply(p.add(vec{-0.5, 0}))),
		h.apply(p.add(vec{0, 0.5})).sub(h.apply(p.add(vec{0, -0.5})))
}

// square returns the image of the square that reaches half from p on each side.
func (h homography) square(p vec, half float64) [4]raster.Point {
	var corners [4]raster.Point
	for i, toCorner := range [4]vec{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}} {
		corners[i] = raster.Point(h.apply(p.add(toCorner.scale(half))))
	}
	return corners
}

// fitHomography maps from onto to by linear least squares, with a depth of 1 at the centroid of
// from. Without perspective the map is affine. It reports false if the points do not fix the map.
func fitHomography(from, to []vec, perspective bool) (homography, bool) {
	unknowns := 6
	if perspective {
		unknowns = 8
	}
	if 2*len(from) < unknowns {
		return homography{}, false
	}
	fromCentre, toCentre := centroid(from), centroid(to)
	design := mat.NewDense(2*len(from), unknowns, nil)
	target := mat.NewVecDense(2*len(from), nil)
	for i := range from {
		p, q := from[i].sub(fromCentre), to[i].sub(toCentre)
		design.SetRow(2*i, []float64{p[0], p[1], 1, 0, 0, 0, -q[0] * p[0], -q[0] * p[1]}[:unknowns])
		design.SetRow(2*i+1, []float64{0, 0, 0, p[0], p[1], 1, -q[1] * p[0], -q[1] * p[1]}[:unknowns])
		target.SetVec(2*i, q[0])
		target.SetVec(2*i+1, q[1])
	}
	var solution mat.VecDense
	if err := solution.SolveVec(design, target); err != nil {
		return homography{}, false
	}
	centred := homography{8: 1}
	copy(centred[:], solution.RawVector().Data)
	return translation(toCentre).after(centred).after(translation(fromCentre.scale(-1))), true
}

func translation(by vec) homography { return affine(by, vec{1, 0}, vec{0, 1}) }

func centroid(points []vec) vec {
	var sum vec
	for _, p := range points {
		sum = sum.add(p)
	}
	return sum.scale(1 / float64(len(points)))
}
