package align

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// The parameters of a fit, all in pixels: the offset, and the movement of the
// frame's corners by the linear part.
const (
	shiftX = iota
	shiftY
	scaling
	turning
	parameterCount
)

type parameters [parameterCount]float64

// equation is one tile's displacement along one axis: row·parameters = value.
type equation struct {
	row    parameters
	value  float64
	weight float64 // 1 for a sharp, clean edge
	crispness
	// votes is the number of times that the equation counts in a fit.
	votes float64
}

// newEquation says that the first frame's p has moved by moved along an axis.
func newEquation(p, centre, moved complex128, a axis, c crispness) equation {
	// Past this information, a tile's error is that of the model and not of noise.
	const ample = 100
	arm := (p - centre) / complex(cmplx.Abs(centre), 0)
	return equation{
		row:    parameters{real(a.unit), imag(a.unit), a.along(arm), a.along(arm * 1i)},
		value:  a.along(moved),
		weight: a.information / (a.information + ample),

		crispness: c,
		votes:     1,
	}
}

func (e *equation) residual(p parameters) float64 {
	r := e.value
	for i, v := range e.row {
		r -= v * p[i]
	}
	return r
}

// fit is a similarity fitted to tiles that were matched in bins of some size.
type fit struct {
	values, errors parameters
}

func (f fit) transform(centre complex128) Transform {
	return Transform{
		offset: complex(f.values[shiftX], f.values[shiftY]),
		linear: complex(f.values[scaling], f.values[turning]) / complex(cmplx.Abs(centre), 0),
		centre: centre,
	}
}

// uncertainty is the standard error at the frame's corners.
func (f fit) uncertainty() float64 {
	var variance float64
	for _, e := range f.errors {
		variance += e * e
	}
	return math.Sqrt(variance)
}

// fitSimilarity is iteratively reweighted least squares with Cauchy's weights,
// whose scale narrows from a few bins to that of the residuals. The parameters
// that are held stay at zero.
func fitSimilarity(equations []equation, start Transform, bin float64, held ...int) fit {
	const (
		iterations   = 16
		narrowing    = 0.6
		cauchyTuning = 2.385 // 95 % efficient on normal errors
	)
	corner := start.linear * complex(cmplx.Abs(start.centre), 0)
	f := fit{values: parameters{real(start.offset), imag(start.offset), real(corner), imag(corner)}}
	scale, sigma := 2*bin, bin
	for range iterations {
		f.values, f.errors = solve(equations, f.values, scale, held)
		sigma = max(scatter(equations, f.values), bin/500)
		scale = max(scale*narrowing, cauchyTuning*sigma)
	}
	// Few equations leave residuals smaller than their errors.
	n := totalVotes(equations)
	sigma *= math.Sqrt(n / max(n-2*parameterCount, 1))
	for i := range f.errors {
		f.errors[i] *= sigma
	}
	return f
}

// scatter is the standard deviation of an equation of weight 1, from the median residual.
func scatter(equations []equation, p parameters) float64 {
	type residual struct{ size, votes float64 }
	residuals := make([]residual, len(equations))
	for i, e := range equations {
		residuals[i] = residual{size: math.Abs(e.residual(p)) * math.Sqrt(e.weight), votes: e.votes}
	}
	slices.SortFunc(residuals, func(a, b residual) int { return cmp.Compare(a.size, b.size) })
	remaining := totalVotes(equations) / 2
	for _, r := range residuals {
		remaining -= r.votes
		if remaining < 0 {
			return 1.4826 * r.size
		}
	}
	return 0
}

func totalVotes(equations []equation) (total float64) {
	for _, e := range equations {
		total += e.votes
	}
	return total
}

// solve does one reweighted step. The errors are for a scatter of 1.
func solve(equations []equation, p parameters, scale float64, held []int) (values, errors parameters) {
	const ridge = 1e-8 // leaves what no equation determines at zero, with a huge error
	var normal [parameterCount * parameterCount]float64
	var right parameters
	for _, e := range equations {
		r := e.residual(p) / scale
		weight := e.votes * e.weight / (1 + e.weight*r*r)
		for _, i := range held {
			e.row[i] = 0
		}
		for i, u := range e.row {
			right[i] += weight * u * e.value
			for j, v := range e.row {
				normal[i*parameterCount+j] += weight * u * v
			}
		}
	}
	for i := range parameterCount {
		normal[i*parameterCount+i] += ridge
	}
	var factors mat.Cholesky
	var inverse mat.SymDense
	if !factors.Factorize(mat.NewSymDense(parameterCount, normal[:])) || factors.InverseTo(&inverse) != nil {
		return p, parameters{math.Inf(1)}
	}
	for i := range parameterCount {
		for j, v := range right {
			values[i] += inverse.At(i, j) * v
		}
		if !slices.Contains(held, i) {
			errors[i] = math.Sqrt(inverse.At(i, i))
		}
	}
	return values, errors
}

// fitSignificant is fitSimilarity without a scale or rotation that is within
// the noise. The errors remain those of the full fit, since leaving a term out
// does not make it known, unless the tiles say next to nothing about it.
func fitSignificant(equations []equation, start Transform, bin float64) fit {
	const significant = 2.5 // standard errors
	full := fitSimilarity(equations, start, bin)
	var held []int
	determined := true
	for _, i := range []int{scaling, turning} {
		if math.Abs(full.values[i]) < significant*full.errors[i] {
			held = append(held, i)
			determined = determined && full.errors[i] < bin
		}
	}
	if held == nil {
		return full
	}
	reduced := fitSimilarity(equations, full.transform(start.centre), bin, held...)
	if determined {
		reduced.errors = full.errors
	}
	return reduced
}
