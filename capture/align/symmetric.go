package align

import (
	"math"
	"math/cmplx"
)

// symmetric is a symmetric 2 x 2 matrix.
type symmetric struct{ xx, xy, yy float64 }

func (s symmetric) scaled(k float64) symmetric {
	return symmetric{xx: k * s.xx, xy: k * s.xy, yy: k * s.yy}
}

func (s symmetric) plus(o symmetric) symmetric {
	return symmetric{xx: s.xx + o.xx, xy: s.xy + o.xy, yy: s.yy + o.yy}
}

func (s symmetric) eigenvalues() (larger, smaller float64) {
	mean, spread := (s.xx+s.yy)/2, math.Hypot((s.xx-s.yy)/2, s.xy)
	return mean + spread, mean - spread
}

// axis is a unit vector and how well a displacement along it is known.
type axis struct {
	unit        complex128
	information float64
}

func (a axis) along(v complex128) float64 { return real(a.unit)*real(v) + imag(a.unit)*imag(v) }

// axes returns the eigenvectors that carry information. A straight edge has
// only one: what it seems to say about movement along itself is noise.
func (s symmetric) axes() []axis {
	const leastRatio = 0.05
	larger, smaller := s.eigenvalues()
	if !(larger > 0) {
		return nil
	}
	unit := cmplx.Rect(1, math.Atan2(2*s.xy, s.xx-s.yy)/2)
	axes := []axis{{unit: unit, information: larger}, {unit: unit * 1i, information: smaller}}
	if smaller < leastRatio*larger {
		return axes[:1]
	}
	return axes
}
