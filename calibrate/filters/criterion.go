package filters

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/colorimetry"
)

// electronsAtWhite sets the shot noise: each filter is exposed until white gives this many, a ratio to noise of 100.
const electronsAtWhite = 1e4

// criterion scores subsets of the filters of a measurement.
type criterion struct {
	white colorimetry.XYZ
	// responses, relative to white, and colours have a row for each surface and a last one for white.
	responses, colours *mat.Dense
	labs               []colorimetry.Lab
	// slopes are the derivatives of each surface's CIELAB by XYZ.
	slopes []colorimetry.Matrix
}

func newCriterion(m *calibrate.Measurement) *criterion {
	const nudge = 1e-5
	rows := len(m.Patches) + 1
	c := &criterion{white: m.Light.White, responses: mat.NewDense(rows, len(m.Filters), nil), colours: mat.NewDense(rows, 3, nil)}
	for i, p := range m.Patches {
		floats.DivTo(c.responses.RawRowView(i), p.Response, m.Plate)
		c.colours.SetRow(i, p.Reference[:])
		lab, slope := p.Reference.Lab(c.white), colorimetry.Matrix{}
		for k := range 3 {
			moved := p.Reference
			moved[k] += nudge
			for row, v := range moved.Lab(c.white) {
				slope[row][k] = (v - lab[row]) / nudge
			}
		}
		c.labs = append(c.labs, lab)
		c.slopes = append(c.slopes, slope)
	}
	floats.AddConst(1, c.responses.RawRowView(rows-1))
	c.colours.SetRow(rows-1, c.white[:])
	return c
}

// score returns the root mean square CIE 1976 difference of the subset's least-squares matrix: each surface's
// leave-one-out error, and its shot noise carried through the matrix. It is +Inf if there is no such matrix.
func (c *criterion) score(subset []int) float64 {
	const maxLeverage, maxCondition = 1 - 1e-9, 1e12
	rows, _ := c.responses.Dims()
	responses := mat.NewDense(rows, len(subset), nil)
	responses.Apply(func(i, j int, _ float64) float64 { return c.responses.At(i, subset[j]) }, responses)
	var gram mat.SymDense
	var factors mat.Cholesky
	var pseudoInverse, matrix mat.Dense
	gram.SymOuterK(1, responses.T())
	if !factors.Factorize(&gram) || factors.Cond() > maxCondition || factors.SolveTo(&pseudoInverse, responses.T()) != nil {
		return math.Inf(1)
	}
	matrix.Mul(&pseudoInverse, c.colours)
	var sum float64
	for i, lab := range c.labs {
		colour := colorimetry.XYZ(c.colours.RawRowView(i))
		miss, leverage := colour.Scale(-1), 0.0
		for j, response := range responses.RawRowView(i) {
			column := colorimetry.XYZ(matrix.RawRowView(j))
			miss, leverage = miss.Add(column.Scale(response)), leverage+response*pseudoInverse.At(j, i)
			for _, slope := range c.slopes[i] {
				change := slope[0]*column[0] + slope[1]*column[1] + slope[2]*column[2]
				sum += change * change * max(response, 0) / electronsAtWhite
			}
		}
		if leverage > maxLeverage {
			return math.Inf(1)
		}
		unseen := colorimetry.DeltaE76(lab, colour.Add(miss.Scale(1/(1-leverage))).Lab(c.white))
		sum += unseen * unseen
	}
	return math.Sqrt(sum / float64(len(c.labs)))
}
