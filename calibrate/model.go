package calibrate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/kernel"
)

// Method is a way of fitting.
type Method string

// The ways of fitting.
const (
	// LeastSquares is the paper's: the matrix with the least squared error in XYZ.
	LeastSquares Method = "lsq"
	// Perceptual is the matrix with the least squared CIEDE2000 among those that keep white exactly.
	Perceptual Method = "perceptual"
	// RootPolynomial is Perceptual with three more terms, of degree 2, that still scale with exposure (Finlayson,
	// Mackiewicz and Hurlbert, "Color correction using root-polynomial regression", 2015).
	RootPolynomial Method = "root-poly"
	// Auto chooses among the others by cross-validation.
	Auto Method = "auto"
)

// Methods lists the ways of fitting, the default first.
func Methods() []Method { return []Method{LeastSquares, Perceptual, RootPolynomial, Auto} }

// ParseMethod returns the method of that name; "" is the default.
func ParseMethod(name string) (Method, error) {
	method := cmp.Or(Method(strings.ToLower(name)), LeastSquares)
	if !slices.Contains(Methods(), method) {
		return "", fmt.Errorf("unknown fit %q: use lsq, perceptual, root-poly or auto", name)
	}
	return method, nil
}

// Model turns filter responses into XYZ.
type Model struct {
	Fit Method `json:"fit"`
	// Matrix has a row for each of X, Y and Z, and a column for each filter and then for each root term.
	Matrix [][]float64 `json:"matrix"`
	// Roots is set for RootPolynomial alone. Its three rows mix the filters into a, b and c, whose root terms are
	// √(ab), √(bc) and √(ca). With three filters those are the filters themselves; with more, linear estimates of X, Y and Z.
	Roots [][]float64 `json:"roots,omitempty"`
	// Ridge is the strength of the regularisation, if there was any.
	Ridge float64 `json:"ridge,omitempty"`
}

// terms returns what the matrix's columns multiply.
func (m Model) terms(response []float64) []float64 {
	if m.Roots == nil {
		return response
	}
	a := floats.Dot(m.Roots[0], response)
	b := floats.Dot(m.Roots[1], response)
	c := floats.Dot(m.Roots[2], response)
	return append(slices.Clip(response), kernel.RootProduct(a, b), kernel.RootProduct(b, c), kernel.RootProduct(c, a))
}

// XYZ applies the model to one response for each filter.
func (m Model) XYZ(response []float64) colorimetry.XYZ {
	terms := m.terms(response)
	return colorimetry.XYZ{floats.Dot(m.Matrix[0], terms), floats.Dot(m.Matrix[1], terms), floats.Dot(m.Matrix[2], terms)}
}

func (m Model) check(filters int) error {
	switch {
	case m.Fit == RootPolynomial:
		return cmp.Or(checkRows("matrix", m.Matrix, filters+3), checkRows("roots", m.Roots, filters))
	case m.Fit != LeastSquares && m.Fit != Perceptual || m.Roots != nil:
		return fmt.Errorf("unknown fit %q", m.Fit)
	}
	return checkRows("matrix", m.Matrix, filters)
}

func checkRows(name string, rows [][]float64, columns int) error {
	if len(rows) != 3 {
		return fmt.Errorf("its %s has %d rows, not 3", name, len(rows))
	}
	for _, row := range rows {
		if len(row) != columns {
			return fmt.Errorf("a row of its %s has %d numbers, not %d", name, len(row), columns)
		}
	}
	return nil
}
