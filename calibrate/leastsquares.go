package calibrate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// SingularError reports responses that do not determine a fit.
type SingularError struct {
	// Condition is the ratio of the largest singular value to the smallest.
	Condition float64
	// Patches is the number of usable patches, and Terms that of the matrix's columns.
	Patches, Terms int
}

func (e *SingularError) Error() string {
	if e.Patches <= e.Terms {
		return fmt.Sprintf("the fit is singular: %d usable patches are too few for %d terms", e.Patches, e.Terms)
	}
	return fmt.Sprintf("the fit is singular (condition number %.3g): the filters see the patches alike; "+
		"check that the wheel turned between frames and that the chart has colours of every hue", e.Condition)
}

const (
	// maxConditionOfThree limits the first singular value over the third. Past it the filters do not see in three dimensions.
	maxConditionOfThree = 500
	// maxCondition limits the first over the last. Past it rounding decides a fit that is not regularised.
	maxCondition = 1e7
)

// decomposition is the singular value decomposition of weighted responses, each filter's scaled to unit length.
type decomposition struct {
	mat.SVD
	values, lengths []float64
	colours         *mat.Dense
}

func decompose(t training) (*decomposition, error) {
	samples := t.patches
	if t.plate != nil {
		samples = append(slices.Clip(samples), *t.plate)
	}
	if len(samples) <= 3 {
		return nil, &SingularError{Condition: math.Inf(1), Patches: len(t.patches), Terms: t.filters}
	}
	responses := mat.NewDense(len(samples), t.filters, nil)
	d := &decomposition{lengths: make([]float64, t.filters), colours: mat.NewDense(len(samples), 3, nil)}
	for i, s := range samples {
		floats.ScaleTo(responses.RawRowView(i), math.Sqrt(s.weight), s.response)
		floats.ScaleTo(d.colours.RawRowView(i), math.Sqrt(s.weight), s.colour[:])
	}
	for j := range d.lengths {
		d.lengths[j] = max(mat.Norm(responses.ColView(j), 2), math.SmallestNonzeroFloat64)
	}
	responses.Apply(func(_, j int, v float64) float64 { return v / d.lengths[j] }, responses)
	if !d.Factorize(responses, mat.SVDThin) {
		return nil, &SingularError{Condition: math.Inf(1), Patches: len(t.patches), Terms: t.filters}
	}
	d.values = d.Values(nil)
	if !(d.values[0] < maxConditionOfThree*d.values[2]) {
		return nil, &SingularError{Condition: d.condition(), Patches: len(t.patches), Terms: t.filters}
	}
	return d, nil
}

// condition is finite even for dependent filters, so that it can be stored.
func (d *decomposition) condition() float64 {
	const epsilon = 1e-16
	return d.values[0] / max(d.values[len(d.values)-1], epsilon*d.values[0])
}

func condition(t training) (float64, error) {
	d, err := decompose(t)
	if err != nil {
		return 0, err
	}
	return d.condition(), nil
}

// leastSquares returns the matrix M that minimises Σ weight |M r - XYZ|² + ridge 10⁻⁵ |M|²,
// with each filter's responses at unit length.
func leastSquares(t training, ridge float64) (Model, error) {
	const ridgeScale = 1e-5
	d, err := decompose(t)
	if err != nil {
		return Model{}, err
	}
	samples, _ := d.colours.Dims()
	if ridge == 0 && (samples <= t.filters || d.condition() > maxCondition) {
		return Model{}, &SingularError{Condition: d.condition(), Patches: len(t.patches), Terms: t.filters}
	}
	var u, v, projected, solution mat.Dense
	d.UTo(&u)
	d.VTo(&v)
	projected.Mul(u.T(), d.colours)
	projected.Apply(func(i, _ int, p float64) float64 {
		return p * d.values[i] / (d.values[i]*d.values[i] + ridge*ridgeScale)
	}, &projected)
	solution.Mul(&v, &projected)
	solution.Apply(func(j, _ int, p float64) float64 { return p / d.lengths[j] }, &solution)
	matrix := [][]float64{mat.Col(nil, 0, &solution), mat.Col(nil, 1, &solution), mat.Col(nil, 2, &solution)}
	return Model{Fit: LeastSquares, Matrix: matrix, Ridge: ridge}, nil
}
