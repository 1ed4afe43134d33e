package stats

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// roundingNoise is the share of the largest eigenvalue below which another cannot be told from zero.
const roundingNoise = 1e-14

// principalAxes returns a covariance's eigenvectors and the roots of its eigenvalues, from the largest down.
func principalAxes(covariance [][]float64) (axes [][]float64, sigma []float64, err error) {
	n := len(covariance)
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, slices.Concat(covariance...)), true) {
		return nil, nil, errors.New("the covariance's principal axes could not be found")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	variances := eigen.Values(nil)
	for i, variance := range slices.Backward(variances) {
		axis := mat.Col(nil, i, &vectors)
		if -slices.Min(axis) > slices.Max(axis) {
			floats.Scale(-1, axis)
		}
		if variance <= roundingNoise*variances[n-1] {
			variance = 0
		}
		axes = append(axes, axis)
		sigma = append(sigma, math.Sqrt(variance))
	}
	return axes, sigma, nil
}

// volume is the product of the first standard deviations (the report's equations 3 and 4), or nil if there are too few.
func volume(sigma []float64, dimensions int) *float64 {
	if len(sigma) < dimensions {
		return nil
	}
	return new(floats.Prod(sigma[:dimensions]))
}
