package align

import (
	"math"

	"github.com/tristim/tristim/raster"
)

// Model is how one filter's frames differ from the first filter's, in a form that can be stored. Each term is the number
// of pixels by which it moves a corner of the frame, so a model holds for one size of frame.
type Model struct {
	Offset [2]float64 `json:"offset"`
	Scale  float64    `json:"scale"`
	Turn   float64    `json:"turn"`
	// Stretch is along the axes, and along the diagonals.
	Stretch     [2]float64 `json:"stretch,omitzero"`
	Perspective [2]float64 `json:"perspective,omitzero"`
	// Radial is of the third power of the radius, and of the fifth.
	Radial     [2]float64 `json:"radial,omitzero"`
	Decentring [2]float64 `json:"decentring,omitzero"`
	// Blur is that of [Focus].
	Blur float64 `json:"blur,omitzero"`
}

// Model returns the result in the form that can be stored.
func (r Result) Model() Model {
	v := r.Transform.terms()
	return Model{
		Offset:      [2]float64{v[shiftX], v[shiftY]},
		Scale:       v[scaling],
		Turn:        v[turning],
		Stretch:     [2]float64{v[stretching], v[shearing]},
		Perspective: [2]float64{v[perspectiveX], v[perspectiveY]},
		Radial:      [2]float64{v[radialCubic], v[radialQuintic]},
		Decentring:  [2]float64{v[decentringX], v[decentringY]},
		Blur:        r.Focus.Blur,
	}
}

func (m Model) terms() terms {
	return terms{
		shiftX: m.Offset[0], shiftY: m.Offset[1],
		scaling: m.Scale, turning: m.Turn,
		stretching: m.Stretch[0], shearing: m.Stretch[1],
		perspectiveX: m.Perspective[0], perspectiveY: m.Perspective[1],
		radialCubic: m.Radial[0], radialQuintic: m.Radial[1],
		decentringX: m.Decentring[0], decentringY: m.Decentring[1],
	}
}

// IsPlain reports whether the model is only a shift, a scale and a rotation.
func (m Model) IsPlain() bool { return m == Model{Offset: m.Offset, Scale: m.Scale, Turn: m.Turn} }

// isWithin reports whether no term is larger than a lens could make it in frames of the given shape.
func (m Model) isWithin(shape raster.Shape) bool {
	const maxShare, maxSigmaShare = 0.2, 0.05 // of the longer side
	side := float64(max(shape.Width, shape.Height))
	for _, v := range m.terms() {
		if !(math.Abs(v) <= maxShare*side) {
			return false
		}
	}
	return math.Sqrt(math.Abs(m.Blur)) <= maxSigmaShare*side
}

// expectation is what is expected of a frame against its reference, before looking at it.
type expectation struct {
	terms terms
	blur  float64
	// known is false if nothing is, and the rest is then zero.
	known bool
}

// expect returns what is known of one frame against another. The terms are small, and so simply subtract.
func (o Options) expect(frame, reference int) expectation {
	if o.Known == nil || o.Known[frame] == nil || o.Known[reference] == nil {
		return expectation{}
	}
	a, b := o.Known[frame], o.Known[reference]
	e := expectation{terms: a.terms().plus(b.terms(), -1), blur: a.Blur - b.Blur, known: true}
	if o.Plain {
		clear(e.terms[firstBend:])
	}
	return e
}
