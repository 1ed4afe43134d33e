package align

import (
	"math"
	"math/cmplx"

	"github.com/tristim/tristim/raster"
)

// Transform brings a frame onto the first: a scale and a rotation about the frame's centre, a shift and,
// if [Register] found any, perspective and distortion. The zero value is the identity.
type Transform struct {
	// With positions written x + iy, the first frame's p is found at p + offset + linear*(p - centre),
	// plus the movements of the bend's terms at (p - centre) / radius.
	offset, linear, centre complex128
	bend                   [termCount - firstBend]float64
	radius                 float64
}

func centreOf(shape raster.Shape) complex128 { return point(shape.Width-1, shape.Height-1) / 2 }

func newTransform(values terms, centre complex128) Transform {
	radius := max(cmplx.Abs(centre), 1)
	return Transform{
		offset: complex(values[shiftX], values[shiftY]),
		linear: complex(values[scaling]/radius, values[turning]/radius),
		centre: centre,
		bend:   [termCount - firstBend]float64(values[firstBend:]),
		radius: radius,
	}
}

func (t Transform) terms() terms {
	values := terms{
		shiftX:  real(t.offset),
		shiftY:  imag(t.offset),
		scaling: real(t.linear) * t.radius,
		turning: imag(t.linear) * t.radius,
	}
	copy(values[firstBend:], t.bend[:])
	return values
}

// Source returns where in this frame the first frame's pixel x, y is found.
// It is affine in x and y unless the transform [Transform.IsBent], which none from [Estimate] is.
func (t Transform) Source(x, y float64) (sx, sy float64) {
	s := t.source(complex(x, y))
	return real(s), imag(s)
}

// Shift returns the dx, dy at the frame's centre that brings it onto the first.
func (t Transform) Shift() raster.Point {
	d := 0 - t.offset/(1+t.linear)
	return raster.Point{real(d), imag(d)}
}

// Scale returns the magnification at the centre that brings the frame onto the first.
func (t Transform) Scale() float64 { return 1 / cmplx.Abs(1+t.linear) }

// Rotation returns the turn that brings the frame onto the first, in degrees
// from x towards y: clockwise, as the image is shown.
func (t Transform) Rotation() float64 { return 0 - cmplx.Phase(1+t.linear)*180/math.Pi }

// IsIdentity reports whether the transform leaves every pixel where it is.
func (t Transform) IsIdentity() bool { return t.offset == 0 && t.linear == 0 && !t.IsBent() }

// IsBent reports whether the transform is more than a shift, a scale and a rotation.
func (t Transform) IsBent() bool { return t.bend != [termCount - firstBend]float64{} }

// Distortion returns the most pixels by which the transform departs from the nearest shift, scale and rotation.
func (t Transform) Distortion() float64 {
	if !t.IsBent() {
		return 0
	}
	places := t.grid()
	var mean, linear complex128
	var moment float64
	for _, p := range places {
		arm := p - t.centre
		mean += t.bending(p) / point(len(places), 0)
		linear += t.bending(p) * cmplx.Conj(arm)
		moment += real(arm * cmplx.Conj(arm))
	}
	linear /= complex(moment, 0)
	var worst float64
	for _, p := range places {
		worst = max(worst, cmplx.Abs(t.bending(p)-mean-linear*(p-t.centre)))
	}
	return worst
}

// distanceTo returns the most pixels by which two transforms of one frame differ.
func (t Transform) distanceTo(other Transform) (worst float64) {
	for _, p := range t.grid() {
		worst = max(worst, cmplx.Abs(t.source(p)-other.source(p)))
	}
	return worst
}

// grid returns places that cover the frame evenly, from corner to corner.
func (t Transform) grid() (places []complex128) {
	const steps = 8
	for row := range steps + 1 {
		for column := range steps + 1 {
			places = append(places, complex(2*real(t.centre)*float64(column)/steps, 2*imag(t.centre)*float64(row)/steps))
		}
	}
	return places
}

func (t Transform) source(p complex128) complex128 {
	s := p + t.offset + t.linear*(p-t.centre)
	if t.IsBent() {
		s += t.bending(p)
	}
	return s
}

func (t Transform) bending(p complex128) complex128 {
	arm := p - t.centre
	unit := movements(complex(real(arm)/t.radius, imag(arm)/t.radius))
	var x, y float64
	for i, v := range t.bend {
		x += v * real(unit[firstBend+i])
		y += v * imag(unit[firstBend+i])
	}
	return complex(x, y)
}

// then returns the transform whose source is next's source of t's source. Both have the same centre.
// Bends are small, and so simply add.
func (t Transform) then(next Transform) Transform {
	both := next
	both.offset = t.offset*(1+next.linear) + next.offset
	both.linear = t.linear + next.linear + t.linear*next.linear
	for i, v := range t.bend {
		both.bend[i] += v
	}
	return both
}

// binned returns the same transform between images of factor x factor blocks.
func (t Transform) binned(factor int) Transform {
	t.offset /= point(factor, 0)
	t.centre = toBins(t.centre, factor)
	t.radius /= float64(factor)
	for i := range t.bend {
		t.bend[i] /= float64(factor)
	}
	return t
}

// affine takes the place p to origin + x right + y down, where p - at is x + iy.
type affine struct{ at, origin, right, down complex128 }

var unmoved = affine{right: 1, down: 1i}

// near returns the affine map that is nearest to the transform over a tile with the given centre.
func (t Transform) near(p complex128) affine {
	// The mean of a quadratic at four points this far along the axes is its mean over the tile.
	arm := complex(tileSide/math.Sqrt(6), 0)
	left, right, above, below := t.source(p-arm), t.source(p+arm), t.source(p-arm*1i), t.source(p+arm*1i)
	return affine{
		at:     p,
		origin: (left + right + above + below) / 4,
		right:  (right - left) / (2 * arm),
		down:   (below - above) / (2 * arm),
	}
}

func (a affine) source(p complex128) complex128 {
	p -= a.at
	return a.origin + complex(real(p), 0)*a.right + complex(imag(p), 0)*a.down
}

// toBins converts a position in pixels to one in blocks of factor x factor.
func toBins(p complex128, factor int) complex128 {
	f := float64(factor)
	return (p - complex((f-1)/2, (f-1)/2)) / complex(f, 0)
}

// toPixels is the inverse of toBins.
func toPixels(p complex128, factor int) complex128 {
	f := float64(factor)
	return p*complex(f, 0) + complex((f-1)/2, (f-1)/2)
}

func point(x, y int) complex128 { return complex(float64(x), float64(y)) }

func round(v float64) int { return int(math.Round(v)) }
