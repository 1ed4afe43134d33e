package colorimetry

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// Adaptation is a chromatic adaptation transform, named in any letter case.
// The zero value stands for the default of whatever takes it.
type Adaptation string

// The adaptation transforms.
const (
	VonKries     Adaptation = "von-kries" // in Hunt-Pointer-Estevez cone space
	Bradford     Adaptation = "bradford"  // the linear form, as in ICC.1
	NoAdaptation Adaptation = "none"
)

var coneSpaces = map[Adaptation]Matrix{
	VonKries: {{0.38971, 0.68898, -0.07868}, {-0.22981, 1.18340, 0.04641}, {0, 0, 1}},
	Bradford: {{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}},
}

// ParseAdaptation returns the transform of that name.
func ParseAdaptation(name string) (Adaptation, error) {
	a := Adaptation(strings.ToLower(name))
	if _, ok := coneSpaces[a]; !ok && a != NoAdaptation {
		return "", fmt.Errorf("unknown adaptation %q: use von-kries, bradford or none", name)
	}
	return a, nil
}

// Matrix returns the matrix that takes colours seen under the white from to those that look the same under the white to.
// It takes the scale along: from becomes exactly to. [NoAdaptation] changes the scale alone.
// The zero value is [Bradford]. A name that [ParseAdaptation] refuses gives NaN, so that it cannot pass for a result.
func (a Adaptation) Matrix(from, to XYZ) Matrix {
	method, err := ParseAdaptation(string(cmp.Or(a, Bradford)))
	if err != nil {
		return Diagonal(math.NaN(), math.NaN(), math.NaN())
	}
	if method == NoAdaptation {
		k := to[1] / from[1]
		return Diagonal(k, k, k)
	}
	cones := coneSpaces[method]
	p, q := cones.Apply(from), cones.Apply(to)
	return cones.Inverse().Mul(Diagonal(q[0]/p[0], q[1]/p[1], q[2]/p[2])).Mul(cones)
}
