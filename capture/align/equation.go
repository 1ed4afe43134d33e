package align

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// equation is one tile's displacement along one axis: row·terms = value.
type equation struct {
	tile   int
	row    terms
	value  float64
	weight float64 // 1 for a sharp, clean edge
	crispness
	// votes is the number of times that the equation counts in a fit.
	votes float64
	// blur is what the tile shows of the difference in focus.
	blur tileBlur
}

// newEquation says that the first frame's p has moved by moved along an axis.
func newEquation(p, centre, moved complex128, a axis) equation {
	// Past this information, a tile's error is that of the model and not of noise.
	const ample = 100
	e := equation{value: a.along(moved), weight: a.information / (a.information + ample), votes: 1}
	for i, movement := range movements((p - centre) / complex(cmplx.Abs(centre), 0)) {
		e.row[i] = a.along(movement)
	}
	return e
}

func (e *equation) residual(values terms) float64 { return e.value - e.row.dot(&values) }

// robustWeight is Cauchy's, for residuals of the given scale.
func (e *equation) robustWeight(values terms, scale float64) float64 {
	r := e.residual(values) / scale
	return e.votes * e.weight / (1 + e.weight*r*r)
}

func totalVotes(equations []equation) (total float64) {
	for i := range equations {
		total += equations[i].votes
	}
	return total
}

// scatter is the standard deviation of an equation of weight 1, from the median residual.
func scatter(equations []equation, values terms) float64 {
	residuals := make([]weighted, len(equations))
	for i := range equations {
		e := &equations[i]
		residuals[i] = weighted{value: math.Abs(e.residual(values)) * math.Sqrt(e.weight), weight: e.votes}
	}
	return sigmasInMedian * quantile(residuals, 0.5)
}

// sigmasInMedian takes the median size of normal errors to their standard deviation.
const sigmasInMedian = 1.4826

type weighted struct{ value, weight float64 }

// quantile returns the value below which a share of the weight lies, or 0 if there is none. It reorders the items.
func quantile(items []weighted, share float64) float64 {
	slices.SortFunc(items, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
	var remaining float64
	for _, item := range items {
		remaining += share * item.weight
	}
	for _, item := range items {
		remaining -= item.weight
		if remaining < 0 {
			return item.value
		}
	}
	return 0
}
