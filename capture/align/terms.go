package align

import "math/cmplx"

// The terms of a transform. Each is the number of pixels by which it moves a corner of the frame.
const (
	shiftX = iota
	shiftY
	scaling
	turning
	// The terms from here on bend the picture: they are beyond a similarity.
	stretching
	shearing
	perspectiveX
	perspectiveY
	radialCubic
	decentringX
	decentringY
	radialQuintic
	termCount
)

const firstBend = stretching

// terms holds a number for each term.
type terms [termCount]float64

// movements returns how each term, at a value of 1, moves the place u. With positions written x + iy,
// u is 0 at the frame's centre and of length 1 at its corners.
//
// Stretch, shear and perspective are what a tilted filter or sensor does. The radial and decentring terms are those of
// Brown, "Decentering distortion of lenses" (1966); decentring also moves the centre of the radial terms.
func movements(u complex128) [termCount]complex128 {
	x, y := complex(real(u), 0), complex(imag(u), 0)
	square := x*x + y*y
	return [termCount]complex128{
		shiftX:        1,
		shiftY:        1i,
		scaling:       u,
		turning:       u * 1i,
		stretching:    cmplx.Conj(u),
		shearing:      cmplx.Conj(u) * 1i,
		perspectiveX:  u * x,
		perspectiveY:  u * y,
		radialCubic:   u * square,
		decentringX:   (square + 2*u*x) / 3,
		decentringY:   (square*1i + 2*u*y) / 3,
		radialQuintic: u * square * square,
	}
}

func (t terms) plus(other terms, weight float64) terms {
	for i := range t {
		t[i] += weight * other[i]
	}
	return t
}

func (t *terms) dot(other *terms) (sum float64) {
	for i, v := range t {
		sum += v * other[i]
	}
	return sum
}

// termSet says of each term whether it is in the set.
type termSet [termCount]bool

// firstTerms returns the set of the first count terms.
func firstTerms(count int) (set termSet) {
	for i := range count {
		set[i] = true
	}
	return set
}

func (s termSet) without(group ...int) termSet {
	for _, i := range group {
		s[i] = false
	}
	return s
}

func (s termSet) list() (list []int) {
	for i, in := range s {
		if in {
			list = append(list, i)
		}
	}
	return list
}
