package calibrate

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/colorimetry"
)

// perceptual minimises Σ weight CIEDE2000² + ridge |M|² by Gauss-Newton, over the matrices that give the anchor's colour
// exactly. For the penalty, each term and each of X, Y and Z is scaled to 1 at the anchor.
func perceptual(t training, method Method, ridge float64) (Model, error) {
	const iterations, settled = 12, 1e-6
	model := Model{Fit: method, Ridge: ridge}
	if method == RootPolynomial {
		var err error
		model.Roots, err = rootBasis(t, ridge)
		if err != nil {
			return model, err
		}
	}
	if len(t.patches) < 3 {
		return model, &SingularError{Condition: math.Inf(1), Patches: len(t.patches), Terms: t.filters}
	}
	anchor := t.anchor()
	unit := model.terms(anchor.response)
	if !(slices.Min(unit) > 0) || !anchor.colour.IsWhite() {
		return model, errors.New("a filter does not see the white, so no fit can keep it")
	}
	p := whitePreserving{training: t, anchor: anchor.colour, terms: len(unit), ridge: ridge}
	for _, s := range t.patches {
		p.scaled = append(p.scaled, floats.DivTo(make([]float64, len(unit)), model.terms(s.response), unit))
	}
	// The first step is taken about the references, which needs no starting matrix.
	rows, ok := p.step(nil)
	if !ok || ridge == 0 && len(t.patches) < len(unit) {
		return model, &SingularError{Condition: math.Inf(1), Patches: len(t.patches), Terms: len(unit)}
	}
	for cost, i := p.cost(rows), 0; i < iterations; i++ {
		next, ok := p.step(rows)
		if !ok || !(p.cost(next) < cost*(1-settled)) {
			break
		}
		rows, cost = next, p.cost(next)
	}
	for c, row := range rows {
		floats.Div(row, unit)
		floats.Scale(anchor.colour[c], row)
	}
	model.Matrix = rows
	return model, nil
}

// rootBasis returns the mixtures of filters whose root terms are taken.
func rootBasis(t training, ridge float64) ([][]float64, error) {
	if t.filters == 3 {
		return [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, nil
	}
	linear, err := perceptual(t, Perceptual, ridge)
	return linear.Matrix, err
}

// anchor returns the plate or, without one, the patch that is nearest to white.
func (t training) anchor() sample {
	if t.plate != nil {
		return *t.plate
	}
	fromWhite := func(s sample) float64 { return colorimetry.DeltaE76(s.colour.Lab(t.white), colorimetry.Lab{100, 0, 0}) }
	return slices.MinFunc(t.patches, func(a, b sample) int { return cmp.Compare(fromWhite(a), fromWhite(b)) })
}

// whitePreserving is the problem in terms that are all 1 at the anchor, so that each of the three rows must sum to 1.
type whitePreserving struct {
	training
	anchor colorimetry.XYZ
	scaled [][]float64
	terms  int
	ridge  float64
}

func (p whitePreserving) colour(rows [][]float64, i int) (c colorimetry.XYZ) {
	for k, row := range rows {
		c[k] = p.anchor[k] * floats.Dot(row, p.scaled[i])
	}
	return c
}

func (p whitePreserving) cost(rows [][]float64) (cost float64) {
	for i, s := range p.patches {
		e := colorimetry.DeltaE00(s.colour.Lab(p.white), p.colour(rows, i).Lab(p.white))
		cost += s.weight * e * e
	}
	for _, row := range rows {
		cost += p.ridge * floats.Dot(row, row)
	}
	return cost
}

// step solves the problem linearised about what rows give, with Lagrange multipliers for the rows' sums.
func (p whitePreserving) step(rows [][]float64) (next [][]float64, ok bool) {
	n := 3 * p.terms
	design := mat.NewDense(3*len(p.patches), n, nil)
	target := mat.NewVecDense(3*len(p.patches), nil)
	for i, s := range p.patches {
		about := s.colour
		if rows != nil {
			about = p.colour(rows, i)
		}
		residual, slopes := linearise(s.colour, about, p.white)
		root, offset := math.Sqrt(s.weight), slopes.Apply(about)
		for part := range 3 {
			for c := range 3 {
				floats.ScaleTo(design.RawRowView(3*i + part)[c*p.terms:][:p.terms], root*slopes[part][c]*p.anchor[c], p.scaled[i])
			}
			target.SetVec(3*i+part, root*(offset[part]-residual[part]))
		}
	}
	system, right := mat.NewDense(n+3, n+3, nil), mat.NewVecDense(n+3, nil)
	system.Slice(0, n, 0, n).(*mat.Dense).Mul(design.T(), design)
	right.SliceVec(0, n).(*mat.VecDense).MulVec(design.T(), target)
	size := mat.Trace(system) / float64(n) // keeps the constraints on the scale of the rest
	for j := range n {
		system.Set(j, j, system.At(j, j)+p.ridge)
		system.Set(j, n+j/p.terms, size)
		system.Set(n+j/p.terms, j, size)
		right.SetVec(n+j/p.terms, size)
	}
	var solution mat.VecDense
	if solution.SolveVec(system, right) != nil {
		return nil, false
	}
	return slices.Collect(slices.Chunk(solution.RawVector().Data[:n], p.terms)), true
}

// linearise returns the CIEDE2000 vector from a reference to a colour, and its slopes with the colour's X, Y and Z.
func linearise(reference, colour, white colorimetry.XYZ) (residual [3]float64, slopes colorimetry.Matrix) {
	const nudge = 1e-6
	want := reference.Lab(white)
	residual = colorimetry.DeltaE00Vector(want, colour.Lab(white))
	for c := range 3 {
		nudged := colour
		nudged[c] += nudge * white[c]
		for part, v := range colorimetry.DeltaE00Vector(want, nudged.Lab(white)) {
			slopes[part][c] = (v - residual[part]) / (nudge * white[c])
		}
	}
	return residual, slopes
}
