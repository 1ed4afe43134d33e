package align

import (
	"math"
	"math/cmplx"

	"github.com/tristim/tristim/raster"
)

// Transform is the similarity that brings a frame onto the first: a scale and
// a rotation about the frame's centre, and a shift. The zero value is the identity.
type Transform struct {
	// With positions written x + iy, the first frame's p is found at
	// p + offset + linear*(p - centre).
	offset, linear, centre complex128
}

// Source returns where in this frame the first frame's pixel x, y is found.
// It is affine in x and y.
func (t Transform) Source(x, y float64) (sx, sy float64) {
	s := t.source(complex(x, y))
	return real(s), imag(s)
}

// Shift returns the dx, dy at the frame's centre that brings it onto the first.
func (t Transform) Shift() raster.Point {
	d := 0 - t.offset/(1+t.linear)
	return raster.Point{real(d), imag(d)}
}

// Scale returns the magnification that brings the frame onto the first.
func (t Transform) Scale() float64 { return 1 / cmplx.Abs(1+t.linear) }

// Rotation returns the turn that brings the frame onto the first, in degrees
// from x towards y: clockwise, as the image is shown.
func (t Transform) Rotation() float64 { return 0 - cmplx.Phase(1+t.linear)*180/math.Pi }

// IsIdentity reports whether the transform leaves every pixel where it is.
func (t Transform) IsIdentity() bool { return t.offset == 0 && t.linear == 0 }

func (t Transform) source(p complex128) complex128 {
	return p + t.offset + t.linear*(p-t.centre)
}

// then returns the transform whose source is next's source of t's source.
// Both have the same centre.
func (t Transform) then(next Transform) Transform {
	return Transform{
		offset: t.offset*(1+next.linear) + next.offset,
		linear: t.linear + next.linear + t.linear*next.linear,
		centre: next.centre,
	}
}

// binned returns the same transform between images of factor x factor blocks.
func (t Transform) binned(factor int) Transform {
	return Transform{offset: t.offset / complex(float64(factor), 0), linear: t.linear, centre: toBins(t.centre, factor)}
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
