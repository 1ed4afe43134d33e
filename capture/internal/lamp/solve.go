package lamp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// solution is the least sum of squared residuals that was found.
type solution struct {
	parameters []float64
	chiSquared float64
	// covariance is that of the parameters if the residuals have unit variance. It is nil if they do not determine them.
	covariance *mat.SymDense
}

// minimise fits n residuals by the Levenberg-Marquardt method. The parameters should be of the order of 1 or less.
func minimise(residuals func(dst, parameters []float64), n int, start []float64) solution {
	const (
		maxSteps   = 300
		maxDamping = 1e12
		settled    = 1e-4
	)
	best, trial := make([]float64, n), make([]float64, n)
	s := solution{parameters: slices.Clone(start)}
	residuals(best, start)
	s.chiSquared = floats.Dot(best, best)
	jacobian := mat.NewDense(n, len(start), nil)
	var normal mat.SymDense
	var gradient, step mat.VecDense
	var factors mat.Cholesky
	damping := 1.0
	for range maxSteps {
		fd.Jacobian(jacobian, residuals, s.parameters, &fd.JacobianSettings{OriginValue: best, Step: 1e-7})
		normal.SymOuterK(1, jacobian.T())
		gradient.MulVec(jacobian.T(), mat.NewVecDense(n, best))
		before := s.chiSquared
		for ; damping < maxDamping; damping *= 5 {
			damped := mat.NewSymDense(len(start), nil)
			damped.CopySym(&normal)
			for i := range start {
				damped.SetSym(i, i, normal.At(i, i)+damping)
			}
			if !factors.Factorize(damped) || factors.SolveVecTo(&step, &gradient) != nil {
				continue
			}
			moved := floats.SubTo(make([]float64, len(start)), s.parameters, step.RawVector().Data)
			residuals(trial, moved)
			chiSquared := floats.Dot(trial, trial)
			if chiSquared < s.chiSquared {
				s.parameters, s.chiSquared = moved, chiSquared
				best, trial = trial, best
				damping /= 5
				break
			}
		}
		if !(before-s.chiSquared > settled) {
			break
		}
	}
	var covariance mat.SymDense
	if factors.Factorize(&normal) && factors.InverseTo(&covariance) == nil {
		s.covariance = &covariance
	}
	return s
}

// costOfZeroing returns by how much chi-squared would rise if some parameters were held at 0. It needs the covariance.
func (s solution) costOfZeroing(places []int) float64 {
	if len(places) == 0 {
		return 0
	}
	values := mat.NewVecDense(len(places), nil)
	for i, place := range places {
		values.SetVec(i, s.parameters[place])
	}
	var covariance mat.SymDense
	covariance.SubsetSym(s.covariance, places)
	var weighted mat.VecDense
	if err := weighted.SolveVec(&covariance, values); err != nil {
		return math.Inf(1)
	}
	return mat.Dot(values, &weighted)
}
