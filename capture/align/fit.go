package align

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// fit is a transform fitted to tiles that were matched in bins of some size.
type fit struct {
	values terms
	// free are the terms that were fitted. The others have the values of the problem's base.
	free termSet
	// covariance is that of the values.
	covariance [termCount]terms
	// sigma is the scatter of an equation of weight 1, and scale that of the last weights.
	sigma, scale float64
}

func (f *fit) standardError(term int) float64 { return math.Sqrt(f.covariance[term][term]) }

// uncertainty is the standard error at the frame's corners.
func (f *fit) uncertainty(centre complex128) float64 {
	corner := centre / complex(cmplx.Abs(centre), 0)
	var variance float64
	for _, u := range []complex128{corner, -corner, cmplx.Conj(corner), -cmplx.Conj(corner)} {
		unit := movements(u)
		for i, row := range f.covariance {
			for j, c := range row {
				variance += c * real(unit[i]*cmplx.Conj(unit[j])) / 4
			}
		}
	}
	return math.Sqrt(variance)
}

// problem is the equations of some tiles, to be fitted.
type problem struct {
	equations []equation
	// start is where the fit begins, and base holds the values of the terms that are not free.
	start, base terms
	bin         float64
	// slack, where it is not 0, is the standard deviation by which a term is expected to differ from the base,
	// in units of an equation's scatter. Such a term is always free, and stays near the base where the tiles say little.
	slack terms
	// minChange is the least by which a scale or a rotation must differ from the base to be fitted.
	minChange float64
}

// fit is iteratively reweighted least squares with Cauchy's weights, whose scale narrows from a few bins to that of the residuals.
func (p problem) fit(free termSet) fit {
	const (
		iterations   = 16
		narrowing    = 0.6
		cauchyTuning = 2.385 // 95 % efficient on normal errors
	)
	f := fit{values: p.start, free: free, scale: 2 * p.bin}
	for range iterations {
		values, covariance, ok := p.solve(free, func(e *equation) float64 { return e.robustWeight(f.values, f.scale) })
		if !ok {
			f.covariance[shiftX][shiftX] = math.Inf(1)
			return f
		}
		f.values, f.covariance = values, covariance
		f.sigma = max(scatter(p.equations, f.values), p.bin/500)
		f.scale = max(f.scale*narrowing, cauchyTuning*f.sigma)
	}
	// Few equations leave residuals smaller than their errors.
	n := totalVotes(p.equations)
	unknowns := float64(max(len(free.list()), firstBend))
	f.sigma *= math.Sqrt(n / max(n-2*unknowns, 1))
	for i, row := range f.covariance {
		f.covariance[i] = terms{}.plus(row, f.sigma*f.sigma)
	}
	return f
}

// solve is weighted least squares. The covariance is for a scatter of 1.
func (p problem) solve(free termSet, weigh func(*equation) float64) (values terms, covariance [termCount]terms, ok bool) {
	const ridge = 1e-8 // leaves what no equation determines at the base, with a huge error
	list := free.list()
	n := len(list)
	if n == 0 {
		return p.base, covariance, true
	}
	normal, right := make([]float64, n*n), make([]float64, n)
	for k := range p.equations {
		e := &p.equations[k]
		weight, residual := weigh(e), e.residual(p.base)
		for i, term := range list {
			u := weight * e.row[term]
			right[i] += u * residual
			for j := i; j < n; j++ {
				normal[i*n+j] += u * e.row[list[j]]
			}
		}
	}
	for i, term := range list {
		normal[i*n+i] += ridge
		if slack := p.slack[term]; slack > 0 {
			normal[i*n+i] += 1 / (slack * slack)
		}
	}
	var factors mat.Cholesky
	var inverse mat.SymDense
	if !factors.Factorize(mat.NewSymDense(n, normal)) || factors.InverseTo(&inverse) != nil {
		return values, covariance, false
	}
	values = p.base
	for i, term := range list {
		for j, other := range list {
			values[term] += inverse.At(i, j) * right[j]
			covariance[term][other] = inverse.At(i, j)
		}
	}
	return values, covariance, true
}
