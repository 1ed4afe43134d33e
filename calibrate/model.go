package calibrate

import (
	"errors"
	"fmt"

	"github.com/tristim/tristim/colorimetry"
)

// Method is a way of fitting.
type Method string

// LeastSquares is the paper's fit: the matrix with the least squared error in XYZ.
const LeastSquares Method = "lsq"

// Methods lists the ways of fitting, the default first.
func Methods() []Method { return []Method{LeastSquares} }

// Model turns filter responses into XYZ.
type Model struct {
	Fit Method `json:"fit"`
	// Matrix has a row for each of X, Y and Z, and a column for each filter.
	Matrix [][]float64 `json:"matrix"`
}

// XYZ applies the model to one response for each filter.
func (m Model) XYZ(response []float64) (c colorimetry.XYZ) {
	for row := range c {
		for i, v := range response {
			c[row] += m.Matrix[row][i] * v
		}
	}
	return c
}

func (m Model) check(filters int) error {
	if m.Fit != LeastSquares {
		return fmt.Errorf("unknown fit %q", m.Fit)
	}
	if len(m.Matrix) != 3 {
		return errors.New("its matrix does not have three rows")
	}
	for _, row := range m.Matrix {
		if len(row) != filters {
			return fmt.Errorf("a row of its matrix has %d numbers, not %d", len(row), filters)
		}
	}
	return nil
}
